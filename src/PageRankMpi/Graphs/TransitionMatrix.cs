using System.Runtime.InteropServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>One rank's rows of Pᵀ: column j is column j of the links times <see cref="Scale"/>[j].</summary>
/// <param name="leak">See <see cref="Leak"/>.</param>
internal sealed class TransitionMatrix(LinkMatrix links, Vector scale, Vector? leak = null) : IHasLayouts, IDisposable
{
    private int? _danglingRows;

    public LinkMatrix Links { get; } = links;

    /// <summary>For each own page, one over the weight of its links out, or 0 if it dangles.</summary>
    public Vector Scale { get; } = scale;

    /// <summary>
    /// d: the share of each page's score that no link carries on. If null, it is 1 where the scale is 0, and else 0.
    /// </summary>
    public Vector? Leak { get; } = leak;

    public CsrMatrix Csr => Links.Csr;

    public Halo Halo => Links.Halo;

    public int Rows => Links.Rows;

    /// <summary>The own pages with links out. A scale is never −0, so its bits are compared, which is faster.</summary>
    public int LiveRows => Rows - (_danglingRows ??= MemoryMarshal.Cast<double, long>(Scale.Span).Count(0L));

    /// <summary>The pages of all ranks.</summary>
    public long Pages => Halo.Partition.Pages;

    public LayoutCache Layouts => Links.Layouts;

    /// <summary>Takes over some links, and scales each page's links out to sum to 1. Every rank calls it.</summary>
    public static TransitionMatrix Of(ICommunicator world, LinkMatrix links, Team? team = null)
    {
        Vector scale = links.OutWeights(world, team);
        foreach (ref double weight in scale.Span)
            weight = weight == 0 ? 0 : 1 / weight;
        return new TransitionMatrix(links, scale);
    }

    public bool Dangles(int row) => Scale[row] == 0;

    /// <summary>Pᵢᵢ for an own page.</summary>
    public double Diagonal(int row)
    {
        CsrMatrix csr = Csr;
        double self = 0;
        for (long link = csr.Offsets[row]; link < csr.Offsets[row + 1]; link++)
            self += csr.Columns[link] == row ? csr.WeightOf(link) : 0;
        return self * Scale[row];
    }

    /// <summary>Some pages in a new order. What went to the others now leaks. Every rank calls it.</summary>
    /// <param name="rows">The old row for each new one.</param>
    public TransitionMatrix Submatrix(ICommunicator world, NativeArray<int> rows)
    {
        LinkMatrix kept = Links.Submatrix(world, rows);
        Vector keptScale = Scale.Gather(rows);
        if (kept.Halo.Partition.Pages == Pages && Leak is null)
            return new TransitionMatrix(kept, keptScale);

        Vector lost = kept.OutWeights(world);
        for (int row = 0; row < kept.Rows; row++)
            lost[row] = Math.Max(0, 1 - keptScale[row] * lost[row]);
        return new TransitionMatrix(kept, keptScale, lost);
    }

    public void Dispose()
    {
        Links.Dispose();
        Scale.Dispose();
        Leak?.Dispose();
    }
}
