using PageRankMpi.Distribution;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Graphs;

/// <summary>
/// One rank's consecutive pages of a graph, which can be walked by source. This is what the writers take. The ends of
/// its links are codes, which it turns into numbers and labels.
/// </summary>
internal abstract class OutShare(Machine machine, Labels labels, bool weighted) : IDisposable
{
    public Machine Machine { get; } = machine;

    public ICommunicator World => Machine.World;

    /// <summary>For their kind and their number. A label itself comes from <see cref="LabelOf"/>.</summary>
    public Labels Labels { get; } = labels;

    public bool Weighted { get; } = weighted;

    /// <summary>Told how much of the graph has been written, and out of how much.</summary>
    public Action<long, long>? Progress { get; init; }

    /// <summary>The codes of the own pages.</summary>
    public abstract (int Start, int End) Own { get; }

    /// <summary>All codes are below this.</summary>
    public abstract int Codes { get; }

    /// <summary>Must come before any walk. Every rank calls it.</summary>
    public virtual void Prepare() { }

    /// <summary>Replaces the list's contents by the links of an own page, in order of target.</summary>
    public abstract void Read(int page, LinkList links);

    /// <summary>A page's place among all pages, from 0.</summary>
    public abstract long NumberOf(int code);

    public abstract ReadOnlySpan<byte> LabelOf(int code, Span<byte> scratch);

    /// <summary>The pages of all ranks that have no links, given the ends of this rank's links.</summary>
    public abstract long CountUnlinked(RankedSet ends);

    public virtual void Dispose() { }
}

/// <summary>
/// A share of a graph that every rank can walk whole, such as a generated one. Codes are page numbers.
/// </summary>
internal sealed class WholeGraphShare(Machine machine, IOutLinks graph)
    : OutShare(machine, graph.Labels, graph.Weighted)
{
    public IOutLinks Whole => graph;

    public override (int Start, int End) Own =>
        ((int)(Labels.Pages * World.Rank / World.Size), (int)(Labels.Pages * (World.Rank + 1) / World.Size));

    public override int Codes => (int)Labels.Pages;

    public override void Read(int page, LinkList links) => graph.Read(page, links);

    public override long NumberOf(int code) => code;

    public override ReadOnlySpan<byte> LabelOf(int code, Span<byte> scratch) => Labels.Of(code, scratch);

    public override long CountUnlinked(RankedSet ends)
    {
        World.AllReduce(ends.Words.Span, Reduction.BitwiseOr);
        return Labels.Pages - ends.Seal();
    }
}

/// <summary>A rank's rows of a loaded graph, turned round. Codes are the columns of the transpose.</summary>
internal sealed class LoadedShare(Graph graph, Labels labels)
    : OutShare(graph.Machine, labels, graph.InLinks.IsWeighted)
{
    private LinkMatrix? _bySource;
    private NameList? _ghostNames;

    public Graph Graph => graph;

    public override (int Start, int End) Own => (0, graph.Rows);

    public override int Codes => _bySource!.Halo.Columns;

    public override void Prepare()
    {
        _bySource = graph.InLinks.Transposed(Machine);
        if (Labels is NumberedLabels || World.Size == 1)
            return;
        Halo halo = _bySource.Halo;
        using var shared = new NameList();
        foreach (int row in halo.SharedRows.Span)
            shared.Add(Labels.Of(row, []));
        var shift = new RaggedShift(World, shared.Offsets, halo.SharedCounts, halo.GhostCounts);
        _ghostNames = new NameList(shift.Offsets, shift.Move(shared.Bytes));
    }

    public override void Read(int page, LinkList links)
    {
        CsrMatrix rows = _bySource!.Csr;
        links.Clear();
        for (long link = rows.Offsets[page]; link < rows.Offsets[page + 1]; link++)
            links.Add(page, rows.Columns[link], rows.WeightOf(link));
    }

    public override long NumberOf(int code) => _bySource!.Halo.PageOf(code) - graph.Partition.Origin;

    public override ReadOnlySpan<byte> LabelOf(int code, Span<byte> scratch)
    {
        if (code < graph.Rows)
            return Labels.Of(code, scratch);
        return Labels is NumberedLabels numbered
            ? numbered.OfPage(NumberOf(code), scratch)
            : _ghostNames![code - graph.Rows];
    }

    public override long CountUnlinked(RankedSet ends)
    {
        CsrMatrix inLinks = graph.InLinks.Csr;
        int own = Enumerable
            .Range(0, graph.Rows)
            .Count(row => inLinks.Row(row).IsEmpty && _bySource!.Csr.Row(row).IsEmpty);
        return World.Sum((long)own);
    }

    public override void Dispose()
    {
        _ghostNames?.Dispose();
        base.Dispose();
    }
}
