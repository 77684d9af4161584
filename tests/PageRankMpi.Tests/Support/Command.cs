using System.Diagnostics;
using System.Text.Json;

namespace PageRankMpi.Tests.Support;

internal sealed record Outcome(int ExitCode, string Output, string Errors);

/// <summary>Runs bin/pagerank as a user does.</summary>
internal sealed record Command(params string[] Words)
{
    public static readonly string[] Families = ["mpich", "openmpi"];

    public static string Program => Path.Join(Places.Root, "bin", "pagerank") is var path && File.Exists(path) ? path : throw new IgnoreException("skipped: run ./build.sh first");

    public string? Input { get; init; }

    public Dictionary<string, string> Environment { get; init; } = [];

    public static Outcome Run(params string[] words) => new Command([Program, .. words]).Run();

    public static JsonElement Json(string path) => JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(path));

    public static Command Under(string family, int ranks, params string[] words)
    {
        if (!System.Environment.GetEnvironmentVariable("PATH")!.Split(':').Any(folder => File.Exists(Path.Join(folder, $"mpiexec.{family}"))))
            Assert.Ignore($"skipped: mpiexec.{family} is not installed");
        return new Command([Path.Join(Places.Root, "scripts", "launch.sh"), "--mpi", family, "-n", $"{ranks}", "--", Program, .. words]);
    }

    public Process Start()
    {
        var start = new ProcessStartInfo(Words[0], Words[1..]) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in Environment)
            start.Environment[name] = value;
        Process process = Process.Start(start)!;
        process.StandardInput.Write(Input);
        process.StandardInput.Close();
        return process;
    }

    public Outcome Run()
    {
        using Process process = Start();
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(4)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{string.Join(' ', Words)} hung");
        }

        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }
}
