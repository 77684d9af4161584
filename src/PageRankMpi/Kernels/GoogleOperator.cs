using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels;

/// <summary>Sums over all ranks of a vector that has been loaded: dᵀx, Σx, ‖x‖₁ and ‖x‖₂².</summary>
internal readonly record struct Moments(double Leaked, double Sum, double L1, double Squares);

/// <summary>
/// Multiplies by Pᵀ and by G. A vector is first loaded: scaled by 1/out-degree into z. The multiply
/// exchanges z, then only gathers and adds, and finishes each window while its sums are still in cache.
/// </summary>
internal sealed unsafe class GoogleOperator : IDisposable
{
    private readonly Chain _chain;
    private readonly IProduct _matrix;
    private readonly Arena _arena = new();
    private readonly WindowLoop _loop;
    private readonly WindowJob _load;
    private readonly WindowJob _multiply;
    private readonly WindowJob _step;
    private readonly Vector _scratch;

    /// <summary>
    /// Where much of z is other ranks' entries, a second buffer costs more memory than its saving of a pass is worth.
    /// </summary>
    private readonly bool _rescales;

    private Vector _z;
    private Vector _nextZ;
    private Vector? _x;
    private Vector? _y;
    private double _leaked;
    private double _a;
    private double _b;
    private double _cu;
    private double _cv;

    public GoogleOperator(Chain chain, RowLayout layout)
    {
        _chain = chain;

        // The last group of eight may spill zeros past the slots; the padding's own zero comes after that.
        int zeroSlot = chain.Exchange.Slots + 8;
        _matrix = ProductFor(layout, zeroSlot);
        _rescales = chain.Exchange.Slots > 1.35 * chain.Rows;
        _z = _arena.New<double>(zeroSlot + 1L);
        _nextZ = _arena.New<double>(_rescales ? 0 : zeroSlot + 1L);
        _scratch = _arena.New<double>((long)chain.Machine.Team.Size * IRowSums.Room);
        _loop = _arena.Own(new WindowLoop(chain.Machine.Team, chain.Rows));
        _load = LoadWindow;
        _multiply = MultiplyWindow;
        _step = StepWindow;
    }

    /// <summary>Products so far.</summary>
    public long Products { get; private set; }

    /// <summary>Loads x for a multiply by Pᵀ alone, which needs no reduction.</summary>
    public void Spread(Vector x)
    {
        _x = x;
        _loop.Run(_load);
    }

    public Moments Load(Vector x)
    {
        Span<double> totals = stackalloc double[4];
        _x = x;
        _loop.Run(_load, totals);
        _chain.World.AllReduce(totals, Reduction.Sum);
        _leaked = totals[0];
        return new Moments(totals[0], totals[1], totals[2], totals[3]);
    }

    /// <summary>y ← a·Pᵀx + b·x + cu·u + cv·v for the loaded x, which y may be.</summary>
    public void Multiply(Vector y, double a, double b, double cu = 0, double cv = 0)
    {
        _y = y;
        _a = a;
        _b = b;
        _cu = cu;
        _cv = cv;
        _matrix.Prepare(_z);
        _loop.Run(_multiply);
        Products++;
    }

    /// <summary>x ← G x for the loaded x, in one pass that also loads the new x. Returns ‖G x − x‖₁.</summary>
    public double Step()
    {
        Span<double> totals = stackalloc double[2];
        _matrix.Prepare(_z);
        _loop.Run(_step, totals);
        _chain.World.AllReduce(totals, Reduction.Sum);
        _leaked = totals[1];
        Products++;
        if (_rescales)
            _loop.Run(_load);
        else
            (_z, _nextZ) = (_nextZ, _z);
        return totals[0];
    }

    public void Dispose() => _arena.Dispose();

    private static double* At(Vector? x, int window) => x is null ? null : x.Pointer + (long)window * Simd.Window;

    private IProduct ProductFor(RowLayout layout, int zeroSlot)
    {
        if (_chain.Tile is { } tile)
        {
            return new TiledProduct(
                _chain,
                tile,
                _arena.Own(
                    new PartialSums(_chain.Machine, Slice(tile.Block, layout == RowLayout.SlicedOnly), tile.Block.Rows)
                )
            );
        }
        if (layout == RowLayout.Csr)
            return new RowProduct(_chain.Exchange, new CsrRows(_chain.Block));
        if (!_chain.Overlap || _chain.Exchange is not HaloExchange halo)
            return new RowProduct(_chain.Exchange, Slice(_chain.Block, layout == RowLayout.SlicedOnly));
        using RowBlock? consumed = layout == RowLayout.SlicedOnly ? _chain.Block : null;
        return new OverlappedProduct(_chain, halo, part => Slice(part, consume: true), _arena);

        SlicedMatrix Slice(RowBlock block, bool consume) =>
            _arena.Own(new SlicedMatrix(_chain, block, zeroSlot, consume));
    }

    private double* SumsOf(int window, int thread)
    {
        double* sums = _scratch.Pointer + thread * IRowSums.Room;
        _matrix.Sum(window, _z.Pointer, sums);
        return sums;
    }

    private void LoadWindow(int window, int rows, int thread, Span<double> totals)
    {
        double leaked = _chain.Simd.Scale(
            At(_x, window),
            At(_chain.Scale, window),
            At(_chain.Leak, window),
            At(_z, window) + _chain.Exchange.OwnStart,
            rows
        );
        if (totals.IsEmpty)
            return;
        totals[0] = leaked;
        (totals[1], totals[2], totals[3]) = _chain.Simd.Norms(At(_x, window), rows);
    }

    private void MultiplyWindow(int window, int rows, int thread, Span<double> totals)
    {
        Jump? u = _chain.Dangling;
        double** terms = stackalloc double*[]
        {
            SumsOf(window, thread),
            At(_x, window),
            _chain.Teleport.Window(window),
            u is null ? null : u.Window(window),
        };
        double* factors = stackalloc double[] { _a, _b, u is null ? _cu + _cv : _cv, _cu };
        _chain.Simd.Combine(
            At(_y, window),
            terms,
            factors,
            _cu == 0 && _cv == 0 ? 2
                : u is null ? 3
                : 4,
            rows
        );
    }

    private void StepWindow(int window, int rows, int thread, Span<double> totals)
    {
        double alpha = _chain.Alpha;
        Jump? u = _chain.Dangling;
        var operands = new StepOperands
        {
            A = alpha,
            U = alpha * _leaked,
            V = 1 - alpha + (u is null ? alpha * _leaked : 0),
            Sums = SumsOf(window, thread),
            X = At(_x, window),
            Scale = At(_chain.Scale, window),
            Leak = At(_chain.Leak, window),
            Z = _rescales
                ? _scratch.Pointer + thread * IRowSums.Room + Simd.Window
                : At(_nextZ, window) + _chain.Exchange.OwnStart,
            Dangling = u is null ? null : u.Window(window),
            Teleport = _chain.Teleport.Window(window),
        };
        (totals[0], totals[1]) = _chain.Simd.Step(operands, rows);
    }
}

/// <summary>How the operator holds the matrix.</summary>
internal enum RowLayout
{
    /// <summary>As it is, for a few products.</summary>
    Csr,

    /// <summary>A sliced copy beside the CSR block.</summary>
    Sliced,

    /// <summary>A sliced copy that replaces the CSR block.</summary>
    SlicedOnly,
}
