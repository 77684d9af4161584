using System.Text;
using System.Text.Json;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Tests;

/// <summary>Seeded property tests of the table readers.</summary>
internal sealed class DialectTests
{
    private static readonly string[][] Headers =
    [
        ["source", "target"],
        ["From", "To"],
        ["u", "v"],
        ["page", "link"],
        ["Kunde", "Lieferant"],
        ["citing_id", "cited_id"],
        [],
    ];

    private static readonly Func<int, string>[] Namings =
    [
        page => $"{page}",
        page => $"{1000 + 37 * page}",
        page => $"w{(char)('a' + page % 26)}{page}",
        page => $"https://example.test/{page}?a=1,2",
        page => $"Ångström; \"no. {page}\"",
        page => page % 3 == 0 ? $"#tag{page}" : $"tag{page}",
    ];

    /// <summary>
    /// A wrong graph is allowed only with a note that says how to overrule the guess, and must be rare.
    /// </summary>
    [Test]
    public void ARandomDialectGivesTheSameGraphOrAMessage()
    {
        const int Trials = 500;
        int right = 0;
        for (int seed = 0; seed < Trials; seed++)
        {
            var random = new Random(seed);
            Func<int, string> name = Pick(random, Namings);
            int pages = random.Next(4, 60);
            List<string[]> links =
            [
                .. Enumerable
                    .Range(0, random.Next(2 * pages, 6 * pages))
                    .Select(_ => new[] { name(random.Next(pages)), name(random.Next(pages)) }),
            ];
            string text = InRandomDialect(random, links);
            Job job = Job.Of(text, Pick(random, ["g.txt", "g"])) with { Ranks = seed % 8 == 0 ? 3 : 1 };
            if (TryLoad(job) is not { } seen)
                continue;

            if (seen.Links.ToHashSet().SetEquals(links.Select(link => $"{link[0]}>{link[1]}")))
            {
                right++;
            }
            else
            {
                Assert.That(
                    seen.Notes,
                    Has.Some.Match("--header yes|--comments no|next two columns"),
                    $"seed {seed}:\n{text[..Math.Min(300, text.Length)]}"
                );
            }
        }

        Assert.That(right, Is.GreaterThan(0.9 * Trials));
    }

    [Test]
    public void DamagedFilesGiveAGraphOrAMessage([Range(0, 9)] int kind)
    {
        byte[][] originals =
        [
            .. new[]
            {
                ",Source,Target,Type,Weight\n0,\"a,\n1\",b,Undirected,1.5\n1,b,'=c,Directed,\"0,5\"\n2,#c,7.0,,3\n",
                "# source target\n1 2 {'weight': np.float64(2.0), 'a': \"}\"}\n2 3 {}\n",
                "a\tb\tlink\t10\nother-search\tb\texternal\t20\n",
                "{\"src\": \"a\\n\", \"dst\": 1.0e3, \"w\": 2, \"x\": [{}]}\n{\"src\": 1, \"dst\": 2, \"w\": 3}\n",
                "[{\"page\": \"a\", \"score\": 1}, {\"page\": \"b\", \"score\": 0.5}]",
                "title\n\ntopic;page;weight\nt;a;1,5\nt;b;1.200\nu;a;2\n",
                "0 a b\n1 b c\n2 c a\n3 a c\n4 b a\n",
            }.Select(Encoding.UTF8.GetBytes),
            TableTests.Sample("types.parquet"),
            TableTests.Sample("types.arrow"),
            TableTests.Sample("links.xlsx"),
        ];
        string graph = Places.Write("a b\nb 1\n");
        var random = new Random(kind);
        for (int trial = 0; trial < (kind < 7 ? 100 : 25); trial++)
        {
            string path = Places.Write(Damaged(random, originals[kind]), "fuzzed");
            int ranks = trial % 10 == 0 ? 2 : 1;
            Job[] jobs =
            [
                new(path)
                {
                    Read = new() { Weights = (WeightUse)(trial % 3), Comments = trial % 4 == 0 ? false : null },
                },
                new(graph) { Read = new() { Vertices = path } },
            ];
            Assert.That(
                Task.Run(() =>
                    {
                        Array.ForEach(jobs, job => TryLoad(job with { Ranks = ranks }));
                        TryAsWeights(graph, path, ranks);
                    })
                    .Wait(TimeSpan.FromMinutes(2)),
                $"trial {trial} hung"
            );
        }
    }

    [Test]
    public void ConvertedGraphsReadBack([Values(".csv", ".tsv", ".adj")] string extension)
    {
        string[] awkward =
        [
            "source",
            "target",
            "page",
            "link",
            "=1+1",
            "'=1+1",
            "-x",
            "-7",
            "@a",
            "#b",
            "%c",
            "\"d\"",
            "a,b",
            "a;b",
            "a b",
            " a",
            "a\u00A0",
            "a\tb",
            "1",
            "1.0",
            "2",
            "3",
            "007",
            "{",
            "[x]",
            "a:",
            "é",
        ];
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            string[] names = random.GetItems(awkward, random.Next(2, 8));
            IEnumerable<string> rows = Enumerable
                .Range(0, random.Next(1, 9))
                .Select(_ =>
                    Json(["src", "dst", "weight"], [Pick(random, names), Pick(random, names), $"{random.Next(1, 4)}"])
                );
            var read = new ReadOptions
            {
                Weights = seed % 2 == 0 && extension != ".adj" ? WeightUse.Require : WeightUse.Ignore,
            };
            Job job = Job.Of(string.Join('\n', rows), "g.jsonl") with { Read = read };
            string path = Places.Fresh("converted" + extension);
            ThreadWorld.Run(1, 1, machine =>
            {
                using LoadedGraph loaded = GraphLoader.Load(machine, job.Path, read);
                using var links = new LoadedShare(loaded.Graph, loaded.Graph.Labels);
                return GraphFormats.WriterFor(path)(links, new OutputFile(path));
            });

            string written = File.ReadAllText(path);
            Assert.That(TryLoad(job with { Path = path })?.Links, Is.EqualTo(job.Load().Links), written);
            if (extension == ".csv")
                Assert.That(written, Does.Not.Match("(^|[,\n])\"?([=@]|-x)"), "a spreadsheet would run this");
        }
    }

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];

    private static Seen? TryLoad(Job job)
    {
        try
        {
            return job.Load();
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static void TryAsWeights(string graph, string path, int ranks) => ThreadWorld.Run(ranks, 1, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(machine, graph, new());
            Action[] uses =
            [
                () => new Ranking.PageWeights(path, []).Resolve(loaded.Graph).Dispose(),
                () => Formats.Scores.TopicFile.Teleports(loaded.Graph, path),
            ];
            return uses.Count(IsRefused);
        });

    private static bool IsRefused(Action use)
    {
        try
        {
            use();
            return false;
        }
        catch (InputException)
        {
            return true;
        }
    }

    private static byte[] Damaged(Random random, byte[] original)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count);
            int length = Math.Min(random.Next(1, 12), bytes.Count - at);
            byte mark = Pick(random, [.. "\"',;\t \r\n#%{}[]\\.0e-\0"u8, (byte)random.Next(256)]);
            switch (original.Length > 1000 ? 0 : random.Next(5))
            {
                case 0:
                    bytes[at] = mark;
                    break;
                case 1:
                    bytes.Insert(at, mark);
                    break;
                case 2:
                    bytes.RemoveRange(at, length);
                    break;
                case 3:
                    bytes.InsertRange(random.Next(bytes.Count), bytes[at..(at + length)]);
                    break;
                default:
                    bytes = random.Next(2) == 0 ? bytes[..at] : bytes[at..];
                    break;
            }
        }

        return [.. bytes];
    }

    private static string InRandomDialect(Random random, List<string[]> links)
    {
        string[] header = Pick(random, Headers);
        List<string[]> rows = links;
        if (header is ["source" or "From" or "citing_id", _] && random.Next(3) == 0)
        {
            header = [header[1], header[0]];
            rows = rows.ConvertAll(row => new[] { row[1], row[0] });
        }

        if (random.Next(2) == 0)
            AddColumn(atFront: false, Pick(random, ["weight", "km"]), _ => $"{random.Next(1, 900) / 8.0}");
        if (random.Next(4) == 0)
            AddColumn(atFront: true, Pick(random, ["time", "seen"]), row => $"2021-03-{1 + row % 28:00}");
        else if (random.Next(3) == 0)
            AddColumn(atFront: true, Pick(random, ["", "id", "index"]), row => $"{row}");
        if (header.Length > 0 && random.Next(6) == 0)
            return string.Join('\n', rows.Select(row => Json(header, row)));

        char separator = Pick(random, [',', ',', ';', '\t', '|', ' ']);
        bool quotesAll = random.Next(4) == 0;
        IEnumerable<string> lines = (header.Length > 0 ? rows.Prepend(header) : rows).Select(row =>
            string.Join(separator, row.Select(Cell))
        );
        return Pick(random, ["", "\uFEFF", "# made for a test\n", "\n"])
            + string.Join(Pick(random, ["\n", "\r\n"]), lines)
            + Pick(random, ["", "\n"]);

        string Cell(string cell) =>
            quotesAll || cell.Contains(separator) || cell.Contains('"')
                ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : cell;

        void AddColumn(bool atFront, string name, Func<int, string> cell)
        {
            rows = [.. rows.Select((row, number) => Joined(row, cell(number)))];
            header = header.Length > 0 ? Joined(header, name) : header;

            string[] Joined(string[] cells, string added) => atFront ? [added, .. cells] : [.. cells, added];
        }
    }

    private static string Json(string[] keys, string[] values) =>
        JsonSerializer.Serialize(keys.Zip(values).ToDictionary());
}
