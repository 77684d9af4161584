using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>
/// One rank's part of a PageRank problem, x = α (Pᵀx + u dᵀx) + (1 − α) v. Column j of Pᵀ is column j of the
/// block times <see cref="Scale"/>[j]. The block's columns are the exchange's slots.
/// </summary>
internal sealed record Chain(Machine Machine, Simd Simd, RowBlock Block, Exchange Exchange, Vector Scale, double Alpha, Jump Teleport)
{
    /// <summary>u, or null if it is v.</summary>
    public Jump? Dangling { get; init; }

    /// <summary>d: the share of each page's links that lead out of the problem. If null, it is 1 where the scale is 0.</summary>
    public Vector? Leak { get; init; }

    public int Rows => Block.Rows;

    public ICommunicator World => Machine.World;
}
