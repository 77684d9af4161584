using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>
/// The parallel product with the unscaled Pᵀ: all its communication, and then its sums a window at a time.
/// </summary>
internal unsafe interface IProduct : IRowSums
{
    /// <summary>Called on every rank once the own entries of z are set.</summary>
    void Prepare(Vector z);
}

/// <summary>The exchange, then each row in one go.</summary>
internal sealed unsafe class RowProduct(Exchange exchange, IRowSums rows) : IProduct
{
    public void Prepare(Vector z) => exchange.Complete(z);

    public void Sum(int window, double* z, double* sums) => rows.Sum(window, z, sums);
}

/// <summary>A matrix multiplied whole into a vector, for products that have more to do afterwards.</summary>
internal sealed unsafe class PartialSums : IDisposable
{
    private readonly IRowSums _matrix;
    private readonly Vector _scratch;
    private readonly WindowLoop _loop;
    private readonly WindowJob _job;
    private readonly ICommunicator _world;
    private double* _z;

    public PartialSums(Machine machine, IRowSums matrix, int rows)
    {
        _matrix = matrix;
        _world = machine.World;
        _job = SumWindow;
        Sums = new Vector(rows);
        _scratch = new Vector((long)machine.Team.Size * IRowSums.Room);
        _loop = new WindowLoop(machine.Team, rows);
    }

    public Vector Sums { get; }

    public void Compute(Vector z)
    {
        _z = z.Pointer;
        _loop.Run(_job);
    }

    public void Dispose()
    {
        Sums.Dispose();
        _scratch.Dispose();
        _loop.Dispose();
    }

    private void SumWindow(int window, int rows, int thread, Span<double> totals)
    {
        // MPI moves data only while it is being called.
        if (thread == 0)
            _world.Poll();
        _matrix.Sum(window, _z, _scratch.Pointer + thread * IRowSums.Room);
        _scratch.Slice(thread * IRowSums.Room, rows).CopyTo(Sums.Slice((long)window * Simd.Window, rows));
    }
}

/// <summary>
/// Multiplies by a rank's own columns while the halo is on its way, and by the others afterwards. That costs
/// a vector's round trip through memory, so it is used between hosts: within one, the exchange is the CPU's own work.
/// </summary>
internal sealed unsafe class OverlappedProduct : IProduct
{
    private readonly Chain _chain;
    private readonly HaloExchange _exchange;
    private readonly PartialSums _own;
    private readonly SlicedMatrix _ghosts;

    public OverlappedProduct(Chain chain, HaloExchange exchange, Func<RowBlock, SlicedMatrix> slice, Arena arena)
    {
        _chain = chain;
        _exchange = exchange;
        _own = arena.Own(new PartialSums(chain.Machine, slice(Columns(own: true)), chain.Rows));
        _ghosts = slice(Columns(own: false));
    }

    public void Prepare(Vector z)
    {
        _exchange.Begin(z);
        _own.Compute(z);
        _chain.World.End();
    }

    public void Sum(int window, double* z, double* sums)
    {
        _ghosts.Sum(window, z, sums);
        double** terms = stackalloc double*[] { sums, _own.Sums.Pointer + (long)window * Simd.Window };
        double* ones = stackalloc double[] { 1, 1 };
        _chain.Simd.Combine(sums, terms, ones, 2, Math.Min(Simd.Window, _chain.Rows - window * Simd.Window));
    }

    private RowBlock Columns(bool own)
    {
        RowBlock block = _chain.Block;
        NativeArray<long> offsets = new(block.Rows + 1L);
        NativeArray<int> sources = new(0);
        Vector? weights = block.Weights is null ? null : new(0);
        for (int row = 0; row < block.Rows; offsets[++row] = sources.Length)
        {
            for (long link = block.Offsets[row]; link < block.Offsets[row + 1]; link++)
            {
                if (block.Sources[link] < block.Rows != own)
                    continue;
                sources.Add(block.Sources[link]);
                weights?.Add(block.Weights![link]);
            }
        }

        return new RowBlock(block.Partition, _chain.World.Rank, offsets, sources, weights);
    }
}

/// <summary>
/// For the column and grid layouts: expand z, multiply the tile, and fold the partial sums into their owners.
/// </summary>
internal sealed unsafe class TiledProduct(Chain chain, Tile tile, PartialSums partial) : IProduct
{
    public void Prepare(Vector z)
    {
        if (tile.Expands)
            chain.Exchange.Complete(z);
        partial.Compute(z);
        tile.Targets.Fold(partial.Sums);
    }

    public void Sum(int window, double* z, double* sums)
    {
        int rows = Math.Min(Simd.Window, chain.Rows - window * Simd.Window);
        partial
            .Sums.Slice(tile.Targets.OwnStart + (long)window * Simd.Window, rows)
            .CopyTo(new Span<double>(sums, rows));
        new Span<double>(sums + rows, 8).Clear();
    }
}
