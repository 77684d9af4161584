using System.IO.Compression;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning;
using PageRankMpi.Ranking;

namespace PageRankMpi.Tests.Support;

internal sealed record Ranked(Dictionary<string, double> Scores, RankResult Result)
{
    public double ErrorFrom(IReadOnlyDictionary<string, double> truth) => Job.Distance(Scores, truth);
}

/// <summary>
/// A graph as read: its labels in page order, and its links as sorted 'source>target' or 'source>target:weight'.
/// </summary>
internal sealed record Seen(string Format, string[] Pages, string[] Links, IReadOnlyList<string> Notes);

/// <summary>Runs the library on a file, on ranks that are threads.</summary>
internal sealed record Job(string Path)
{
    public int Ranks { get; init; } = 1;

    public int Threads { get; init; } = 1;

    public ReadOptions Read { get; init; } = new();

    public RankOptions Options { get; init; } = new();

    public string? SavedPartition { get; init; }

    public static Job Of(string text, string name = "graph.txt") => new(Places.Write(text, name));

    public static double Distance(IReadOnlyDictionary<string, double> scores, IReadOnlyDictionary<string, double> truth)
    {
        Assert.That(scores.Count == truth.Count && scores.Keys.All(truth.ContainsKey), "the same pages");
        return scores.Sum(page => Math.Abs(page.Value - truth[page.Key]));
    }

    /// <summary>Reads 'page score' lines, skipping a header.</summary>
    public static Dictionary<string, double> ReadScores(string path)
    {
        using Stream file = File.OpenRead(path);
        using var reader = new StreamReader(
            path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file
        );
        return reader
            .ReadToEnd()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line != "page\tscore")
            .Select(line => line.Split(line.Contains('\t') ? '\t' : ' '))
            .ToDictionary(fields => fields[0], fields => double.Parse(fields[1]));
    }

    public Ranked Rank()
    {
        Ranked[] parts = ThreadWorld.Run(Ranks, Threads, machine =>
        {
            using LoadedGraph loaded = Partitioners.Apply(
                GraphLoader.Load(machine, Path, Read with { Decomposition = Options.Decomposition }),
                Read.Partition,
                SavedPartition
            );
            using RankResult result = Ranker.Rank(loaded.Graph.GiveAway(), Options);
            return new Ranked(LabelsOf(loaded.Graph).Zip(result.Scores.Span.ToArray()).ToDictionary(), result);
        });
        return parts[0] with { Scores = parts.SelectMany(part => part.Scores).ToDictionary() };
    }

    /// <summary>Each topic's scores in page order, and its bound.</summary>
    public (double[] Scores, double Bound)[] RankTopics(string file)
    {
        (double[] Scores, double Bound)[][] parts = OnGraph(graph =>
        {
            using RankResult result = Ranker.RankTopics(graph, TopicSet.Read(graph, file), Options);
            return result.Columns.Select(topic => (topic.Scores.Span.ToArray(), topic.ErrorBound!.Value)).ToArray();
        });
        return
        [
            .. parts[0].Select((own, topic) => (parts.SelectMany(part => part[topic].Scores).ToArray(), own.Bound)),
        ];
    }

    public Seen Load()
    {
        var parts = ThreadWorld.Run(Ranks, Threads, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(machine, Path, Read);
            using var list = new LinkList(loaded.Graph.InLinks.IsWeighted);
            loaded.Graph.InLinks.CopyTo(list);
            return (
                loaded.Format,
                loaded.Notes,
                Labels: LabelsOf(loaded.Graph),
                Links: list.Links.Span.ToArray(),
                Weights: list.Weights?.Span.ToArray()
            );
        });
        string[] pages = [.. parts.SelectMany(part => part.Labels)];
        IEnumerable<string> links = parts.SelectMany(part =>
            part.Links.Select(
                (link, i) =>
                    $"{pages[link.Source]}>{pages[link.Target]}{(part.Weights is null ? "" : $":{part.Weights[i]}")}"
            )
        );
        return new Seen(
            parts[0].Format,
            pages,
            [.. links.Order(StringComparer.Ordinal)],
            [.. parts[0].Notes.Select(Flags.In)]
        );
    }

    /// <summary>Loads the graph, and returns what each rank makes of it.</summary>
    public T[] OnGraph<T>(Func<Graph, T> work) => ThreadWorld.Run(Ranks, Threads, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(machine, Path, Read);
            return work(loaded.Graph);
        });

    /// <summary>The message with which the job is refused.</summary>
    public string Refusal() => Flags.In(Assert.Throws<InputException>(() => Rank())!.Text);

    private static string[] LabelsOf(Graph graph) => [.. Enumerable.Range(0, graph.Rows).Select(graph.Labels.NameOf)];
}
