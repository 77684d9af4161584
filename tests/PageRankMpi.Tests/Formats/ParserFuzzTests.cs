using System.Text;
using PageRankMpi.Formats;

namespace PageRankMpi.Tests;

/// <summary>Damaged files are read or refused. Any other exception, or a hang, fails.</summary>
internal sealed class ParserFuzzTests
{
    private static readonly string[] Splinters =
    [
        "\n",
        "\r",
        " ",
        "\t",
        ",",
        "\"",
        "\\",
        "-",
        "#",
        "{",
        "}",
        "[",
        "]",
        "<",
        ">",
        "/*",
        "0",
        "1e999",
        "99999999999999999999",
        "\"\"",
        "\0",
        "\\ud800",
        "null",
    ];

    /// <summary>PAGERANK_FUZZ=50 makes the run fifty times as long.</summary>
    private static int Trials => 60 * int.Parse(Environment.GetEnvironmentVariable("PAGERANK_FUZZ") ?? "1");

    [Test]
    public void MutatedFilesNeverCrash([Values(1, 3)] int ranks)
    {
        (string? Format, byte[] Bytes)[] samples =
        [
            .. GraphDocumentTests
                .Texts.Concat(FormatDetectionTests.Guesses)
                .Select(sample => (sample[1], Encoding.UTF8.GetBytes(sample[0]))),
            ("mat", File.ReadAllBytes(Places.Sample("v73.mat"))),
            ("mat", File.ReadAllBytes(Places.Sample("texts.mat"))),
            ("npy", GraphDocumentTests.Npy("False")),
            (null, GraphDocumentTests.Tar(("g/g.txt", "a b\n"), ("g/g_names.txt", "a\n"))),
        ];
        var random = new Random(ranks);
        string path = Places.Fresh("download");
        int trials = ranks == 1 ? Trials : Trials / 10;
        int refused = 0;
        foreach ((string? format, byte[] sample) in samples)
        {
            for (int trial = 0; trial < trials; trial++)
            {
                File.WriteAllBytes(path, Mutated(trial % 3 == 0 ? Mutated(sample, random) : sample, random));
                if (IsRefused(path, trial % 2 == 0 ? format : null, ranks))
                    refused++;
            }
        }

        Assert.That((double)refused / (trials * samples.Length), Is.InRange(0.2, 0.95));
    }

    [TestCase("digraph ", "{")]
    [TestCase("digraph { a ", "-> { b ")]
    [TestCase("graph [ ", "a [ ")]
    [TestCase("<graphml>", "<graph><node id='a'>")]
    [TestCase("<gexf>", "<nodes>")]
    [TestCase("{\"nodes\":[", "{\"data\":")]
    [TestCase("{\"elements\":", "[")]
    [TestCase("", "<!--")]
    public void DeepNestingIsRefused(string start, string opening) =>
        Assert.That(IsRefused(Places.Write(start + string.Concat(Enumerable.Repeat(opening, 200_000))), null, 1));

    public static byte[] Mutated(byte[] sample, Random random)
    {
        if (sample.Length == 0)
            return sample;
        int at = random.Next(sample.Length);
        return random.Next(5) switch
        {
            0 => sample[..at],
            1 => [.. sample[..at], .. sample[random.Next(sample.Length)..]],
            2 =>
            [
                .. sample[..at],
                .. Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]),
                .. sample[at..],
            ],
            3 => [.. sample[..at], (byte)(sample[at] ^ (1 << random.Next(8))), .. sample[(at + 1)..]],
            _ => [.. sample[..at], (byte)random.Next(256), .. sample[(at + 1)..]],
        };
    }

    public static bool IsRefused(string path, string? format, int ranks)
    {
        var options = new ReadOptions { Format = format, Weights = WeightUse.IfPresent };
        try
        {
            return ThreadWorld.Run(ranks, 1, machine =>
            {
                GraphLoader.Load(machine, path, options).Dispose();
                return false;
            })[0];
        }
        catch (InputException)
        {
            return true;
        }
        catch (Exception)
        {
            TestContext.Out.WriteLine(Convert.ToBase64String(File.ReadAllBytes(path).Take(600).ToArray()));
            throw;
        }
    }
}
