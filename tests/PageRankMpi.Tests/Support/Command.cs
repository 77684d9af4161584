using System.Diagnostics;
using System.Text.Json;

namespace PageRankMpi.Tests.Support;

internal sealed record Outcome(int ExitCode, string Output, string Errors);

/// <summary>Runs bin/pagerank as a user does.</summary>
internal sealed record Command(params string[] Words)
{
    public static readonly string[] Families = ["mpich", "openmpi"];

    public static string Program =>
        Path.Join(Places.Root, "bin", "pagerank") is var path && File.Exists(path)
            ? path
            : throw new IgnoreException("skipped: run ./build.sh first");

    public string? Input { get; init; }

    public string? Folder { get; init; }

    public Dictionary<string, string> Environment { get; init; } = [];

    public static Outcome Run(params string[] words) => new Command([Program, .. words]).Run();

    public static JsonElement Json(string path) => JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(path));

    /// <summary>Where a program is. Without it, the test is skipped and says so.</summary>
    public static string Require(string program) =>
        System
            .Environment.GetEnvironmentVariable("PATH")!
            .Split(':')
            .Select(folder => Path.Join(folder, program))
            .FirstOrDefault(File.Exists)
        ?? throw new IgnoreException($"skipped: {program} is not installed");

    public static Command Under(string family, int ranks, params string[] words) =>
        Launched(family, ranks, [Program, .. words]);

    public static Command Launched(string family, int ranks, params string[] command)
    {
        Require($"mpiexec.{family}");
        return new Command([
            Path.Join(Places.Root, "scripts", "launch.sh"),
            "--mpi",
            family,
            "-n",
            $"{ranks}",
            "--",
            .. command,
        ]);
    }

    /// <summary>The program, with no arguments yet, on two network namespaces.</summary>
    public static Command OnTwoHosts(string family, int ranksPerHost)
    {
        Require($"mpiexec.{family}");
        const string Shaping = "unshare --net tc qdisc add dev lo root tbf rate 1gbit burst 256kb latency 50ms";
        return new Command("bash", "-c", Shaping).Run().ExitCode == 0
            ? new Command(Path.Join(Places.Root, "scripts", "two-hosts.sh"), family, $"{ranksPerHost}", Program)
            : throw new IgnoreException("skipped: shaped network namespaces need root and iproute2");
    }

    /// <summary>The processes of the program that descend from one that this test started.</summary>
    public static IEnumerable<int> RanksUnder(int ancestor) =>
        Directory
            .GetDirectories("/proc")
            .Select(folder => HostFiles.Lines(Path.Join(folder, "stat")).FirstOrDefault()?.Split(' '))
            .Where(stat => stat is { Length: > 3 } && stat[3] == $"{ancestor}")
            .SelectMany(stat => stat![1] == "(pagerank)" ? [int.Parse(stat[0])] : RanksUnder(int.Parse(stat[0])));

    public Process Start()
    {
        var start = new ProcessStartInfo(Words[0], Words[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Folder,
        };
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
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(4)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{string.Join(' ', Words)} hung");
        }

        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }
}
