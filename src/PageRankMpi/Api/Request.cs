using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Ranking;

namespace PageRankMpi;

/// <summary>Checks what a caller asks for, and puts it in terms of this rank's rows. Every rank uses it.</summary>
internal sealed class Request<TPage>(Call call, PageIndex<TPage> pages)
    where TPage : notnull
{
    private const int MostTopics = 1024;

    private ICommunicator World => call.World;

    public RankOptions Resolve(PageRankOptions<TPage> options)
    {
        RankOptions solve = new();
        World.Together(() =>
        {
            if (options.Undirected || options.CountDuplicates || options.Pages.Count > 0)
            {
                throw new InputException(
                    "found Undirected, CountDuplicates or Pages, expected them only where the graph is made"
                );
            }

            solve = options.Validated();
        });
        call.RequireAgreement([
            $"{solve.Alpha} {solve.Tolerance} {solve.Method} {solve.MaxIterations} {solve.Iterations} {solve.UntilTop}",
            $"{solve.Model} {solve.Dangling} {options.Start is null}",
            $"{options.Teleport is null} {options.DanglingWeights is null}",
        ]);
        return solve with
        {
            Teleport = Weights("Teleport", options.Teleport) ?? Weights("Teleport", options.TeleportByRow),
            DanglingWeights = Weights("DanglingWeights", options.DanglingWeights)
                ?? Weights("DanglingWeights", options.DanglingByRow),
            Start = Weights("Start", options.Start),
        };
    }

    /// <summary>The row of a page that all ranks name, or -1 if it is another rank's.</summary>
    public int RowOf(TPage page)
    {
        call.RequireAgreement([$"{page}"]);
        int row = pages.RowOf(page);
        return World.Any(row >= 0) ? row : throw new InputException(PageIndex<TPage>.Unknown(page));
    }

    public TopicSet Resolve(IReadOnlyList<IReadOnlyDictionary<TPage, double>> topics)
    {
        call.RequireAgreement([$"{topics.Count}"]);
        if (topics.Count is 0 or > MostTopics)
            throw new InputException($"found {topics.Count} topics, expected 1 to {MostTopics}");
        List<(int Row, int Topic, double Weight)> entries = [];
        for (int topic = 0; topic < topics.Count; topic++)
        {
            List<(int Row, double Weight)> own = OwnEntries($"topic {topic}", topics[topic]);
            double total = World.Sum(CompensatedSum.Of([.. own.Select(entry => entry.Weight)]));
            entries.AddRange(own.Select(entry => (entry.Row, topic, entry.Weight / total)));
        }

        return new TopicSet([.. Enumerable.Range(0, topics.Count).Select(topic => $"{topic}")], entries);
    }

    private PageWeights? Weights(string name, IReadOnlyDictionary<TPage, double>? weights)
    {
        if (weights is null)
            return null;
        double[] byRow = new double[pages.Count];
        foreach ((int row, double weight) in OwnEntries(name, weights))
            byRow[row] = weight;
        return PageWeights.Of(byRow);
    }

    /// <summary>These may be scores, so any but the largest may be as small as it likes.</summary>
    private PageWeights? Weights(string name, IReadOnlyList<double>? weights)
    {
        if (weights is null)
            return null;
        double[] byRow = weights as double[] ?? [.. weights];
        World.Together(() =>
        {
            if (byRow.Length != pages.Count)
                throw new InputException($"{name}: found {byRow.Length} numbers, expected {pages.Count}, one a page");
            int row = Array.FindIndex(byRow, weight => weight is not (>= 0 and <= Reading.HeaviestWeight));
            if (row >= 0)
                throw BadWeight(name, pages[row], byRow[row]);
        });
        RequireSomeWeight(name, World.Any(Array.Exists(byRow, weight => weight >= Reading.LightestWeight)));
        return PageWeights.Of(byRow);
    }

    private List<(int Row, double Weight)> OwnEntries(string name, IReadOnlyDictionary<TPage, double> weights)
    {
        call.RequireAgreement(weights.Select(entry => (FormattableString)$"{entry.Key} {entry.Value}"));

        // Ranks must list the pages in one order, which their dictionaries may not have.
        KeyValuePair<TPage, double>[] entries =
            World.Size == 1 ? [.. weights] : [.. weights.OrderBy(entry => $"{entry.Key}", StringComparer.Ordinal)];
        List<(int, double)> own = [];
        long[] owners = new long[entries.Length];
        foreach ((int index, (TPage page, double weight)) in entries.Index())
        {
            if (!Reading.IsWeight(weight))
                throw BadWeight(name, page, weight);
            if (pages.RowOf(page) is not (>= 0 and int row))
                continue;
            own.Add((row, weight));
            owners[index] = 1;
        }

        RequireSomeWeight(name, Array.Exists(entries, entry => entry.Value > 0));
        World.AllReduce(owners, Reduction.Sum);
        if (Array.IndexOf(owners, 0) is >= 0 and int unknown)
            throw new InputException($"{name}: {PageIndex<TPage>.Unknown(entries[unknown].Key)}");
        return own;
    }

    private static InputException BadWeight(string name, TPage page, double weight) =>
        new($"{name}, page {Printable.Quote($"{page}")}: found {weight}, {Reading.ExpectedWeight}");

    private static void RequireSomeWeight(string name, bool found)
    {
        if (!found)
            throw new InputException($"{name}: found no weight above 0, expected at least one");
    }
}
