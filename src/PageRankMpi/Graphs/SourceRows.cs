using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// The links of a one-rank graph by source, each row in order of target. A row can be replaced, at a cost that follows
/// its length, unless these are the rows that a graph shares.
/// </summary>
internal sealed class SourceRows : IDisposable
{
    /// <summary>The links that the arrays hold and no row uses any more.</summary>
    private long _unused;

    /// <summary>Turns a graph's links round, by a counting sort.</summary>
    public SourceRows(Graph graph)
    {
        CsrMatrix byTarget = graph.InLinks.Csr;
        Degrees = new NativeArray<int>(graph.Rows);
        Starts = new NativeArray<long>(graph.Rows);
        Scale = graph.Transitions.Scale.Clone();
        Targets = new NativeArray<int>(byTarget.Links);
        Weights = byTarget.Weights is null ? null : new Vector(byTarget.Links);

        Span<int> degrees = Degrees.Span;
        Span<long> next = Starts.Span;
        for (int target = 0; target < degrees.Length; target++)
        {
            foreach (int source in byTarget.Row(target))
                degrees[source]++;
        }

        for (int source = 1; source < next.Length; source++)
            next[source] = next[source - 1] + degrees[source - 1];
        long link = 0;
        for (int target = 0; target < degrees.Length; target++)
        {
            foreach (int source in byTarget.Row(target))
            {
                long place = next[source]++;
                Targets[place] = target;
                Weights?[place] = byTarget.Weights![link++];
            }
        }

        for (int source = 0; source < next.Length; source++)
            next[source] -= degrees[source];
    }

    public NativeArray<long> Starts { get; }

    public NativeArray<int> Degrees { get; }

    /// <summary>For each page, one over the weight of its links out, or 0 if it dangles.</summary>
    public Vector Scale { get; }

    public NativeArray<int> Targets { get; }

    /// <summary>One weight a link, or null where all links count alike.</summary>
    public Vector? Weights { get; }

    public int Pages => (int)Degrees.Length;

    public long Links => Targets.Length - _unused;

    /// <summary>The rows that are built once for a graph, and kept with it. They must not be changed.</summary>
    public static SourceRows SharedBy(Graph graph) =>
        graph.InLinks.Layouts.Get(nameof(SourceRows), () => new SourceRows(graph));

    public Span<int> Row(int page) => Targets.Slice(Starts[page], Degrees[page]);

    public double WeightOf(int page, int place) => Weights?[Starts[page] + place] ?? 1;

    /// <summary>Adds a page with no links.</summary>
    public void AddPage()
    {
        Starts.Add(0);
        Degrees.Add(0);
        Scale.Add(0);
    }

    /// <param name="weights">One for each target. They are ignored where all links count alike.</param>
    public void Replace(int page, ReadOnlySpan<int> targets, ReadOnlySpan<double> weights)
    {
        _unused += Degrees[page];
        Starts[page] = Targets.Length;
        Degrees[page] = targets.Length;
        Targets.AddRange(targets);
        Weights?.AddRange(weights);
        double total = Weights is null ? targets.Length : CompensatedSum.Of(weights);
        Scale[page] = total == 0 ? 0 : 1 / total;
        if (_unused > Links + Pages)
            Compact();
    }

    /// <summary>The graph that the rows now make.</summary>
    public Graph ToGraph(Machine machine)
    {
        var offsets = new NativeArray<long>(Pages + 2L);
        var sources = new NativeArray<int>(Links);
        Vector? weights = Weights is null ? null : new Vector(Links);
        Span<long> counts = offsets.Slice(2, Pages);
        for (int page = 0; page < Pages; page++)
        {
            foreach (int target in Row(page))
                counts[target]++;
        }

        for (int page = 1; page < Pages; page++)
            counts[page] += counts[page - 1];
        Span<long> next = offsets.Slice(1, Pages);
        for (int page = 0; page < Pages; page++)
        {
            long link = Starts[page];
            foreach (int target in Row(page))
            {
                long place = next[target]++;
                sources[place] = page;
                weights?[place] = Weights![link++];
            }
        }

        offsets.Resize(Pages + 1L);
        var block = new RowBlock(Partition.EqualRows(Pages, 1), 0, offsets, sources, weights);
        return new Graph(machine, block, new NumberedLabels(Pages, 0));
    }

    public void Dispose()
    {
        Starts.Dispose();
        Degrees.Dispose();
        Scale.Dispose();
        Targets.Dispose();
        Weights?.Dispose();
    }

    /// <summary>Closes the gaps that replaced rows have left, and puts the rows back in page order.</summary>
    private void Compact()
    {
        using NativeArray<int> targets = Targets.Clone();
        using Vector? weights = Weights?.Clone();
        Targets.Resize(0);
        Weights?.Resize(0);
        for (int page = 0; page < Pages; page++)
        {
            long start = Starts[page];
            Starts[page] = Targets.Length;
            Targets.AddRange(targets.Slice(start, Degrees[page]));
            Weights?.AddRange(weights!.Slice(start, Degrees[page]));
        }

        _unused = 0;
    }
}
