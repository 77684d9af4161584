using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>
/// One rank's part of a PageRank problem, x = α (Pᵀx + u dᵀx) + (1 − α) v. Column j of Pᵀ is column j of the
/// block times <see cref="Scale"/>[j]. The block's columns are the exchange's slots.
/// </summary>
internal sealed record Chain(
    Machine Machine,
    Simd Simd,
    RowBlock Block,
    Halo Halo,
    Exchange Exchange,
    Vector Scale,
    double Alpha,
    Jump Teleport
)
{
    /// <summary>u, or null if it is v.</summary>
    public Jump? Dangling { get; init; }

    /// <summary>
    /// d: the share of each page's links that lead out of the problem. If null, it is 1 where the scale is 0.
    /// </summary>
    public Vector? Leak { get; init; }

    /// <summary>
    /// Under the column and grid layouts, the links that this rank multiplies by. The block then holds none.
    /// </summary>
    public Tile? Tile { get; init; }

    /// <summary>Whether the exchange is slow enough to be worth hiding behind the multiply.</summary>
    public bool Overlap { get; init; }

    /// <summary>The links that this rank multiplies by.</summary>
    public long Links => (Tile?.Block ?? Block).Links;

    public int Rows => Block.Rows;

    public ICommunicator World => Machine.World;

    /// <summary>
    /// Divides the rows among the threads by their work. A thread sweeps its own rows in order, and sees the others'
    /// from the sweep before.
    /// </summary>
    public Partition ThreadShares()
    {
        // Little work is not worth the convergence that splitting a sweep costs.
        const int RowCost = 6;
        const int LeastWork = 200_000;
        int threads = (int)Math.Clamp((Block.Links + RowCost * (long)Rows) / LeastWork, 1, Machine.Team.Size);
        return ContiguousCut.Of(PartitionKind.Cost, Rows, threads, row => Block.Offsets[row], RowCost);
    }

    /// <summary>1/(1 − α Pᵢᵢ): the inverse diagonal of I − αPᵀ.</summary>
    public Vector InverseDiagonal()
    {
        var inverse = new Vector(Rows);
        for (int row = 0; row < Rows; row++)
        {
            double self = 0;
            for (long link = Block.Offsets[row]; link < Block.Offsets[row + 1]; link++)
                self += Block.Sources[link] == Exchange.OwnStart + row ? Block.Weights?[link] ?? 1 : 0;
            inverse[row] = 1 / (1 - Alpha * self * Scale[row]);
        }

        return inverse;
    }
}
