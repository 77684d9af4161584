using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Kernels;

/// <summary>Sums over all ranks of a vector that has been loaded: dᵀx, Σx, ‖x‖₁ and ‖x‖₂².</summary>
internal readonly record struct Moments(double Leaked, double Sum, double L1, double Squares);

/// <summary>
/// Multiplies by Pᵀ and by the Google matrix G. A vector is first loaded: scaled by 1/out-degree into z. The multiply
/// exchanges z, then only gathers and adds, and finishes each window while its sums are still in cache.
/// </summary>
internal sealed unsafe class GoogleOperator
{
    private const int FlopsPerRow = 5;

    private readonly Backend _backend;
    private readonly Simd _simd;
    private readonly TransitionMatrix _matrix;
    private readonly Product _product;
    private readonly WindowLoop _loop;
    private readonly WindowJob _load;
    private readonly WindowJob _multiply;
    private readonly WindowJob _step;
    private readonly Vector _scratch;

    private Vector? _x;
    private Vector? _y;
    private double _leaked;
    private NativeArray<float>? _change;

    /// <summary>Whether a step has changed x, and z has yet to follow.</summary>
    private bool _isStale;
    private (double Product, double Operand, double Dangling, double Teleport) _factors;

    /// <summary>Every rank calls it. Its buffers belong to the back end.</summary>
    public GoogleOperator(Backend backend, PageRankProblem problem, MatrixFormat format)
        : this(backend, problem, Product.Of(backend, problem.Matrix.Links, format)) { }

    /// <inheritdoc cref="GoogleOperator(Backend, PageRankProblem, MatrixFormat)"/>
    public GoogleOperator(Backend backend, PageRankProblem problem, Product product)
    {
        Problem = problem;
        _backend = backend;
        _simd = backend.Simd;
        _matrix = problem.Matrix;
        _product = product;
        _scratch = backend.New<double>((long)backend.Team.Size * IRowSums.Room);
        _loop = backend.Own(new WindowLoop(backend.Team, _matrix.Rows));
        _load = LoadWindow;
        _multiply = MultiplyWindow;
        _step = StepWindow;
        Space = new VectorSpace(backend, _matrix.Halo);
    }

    public PageRankProblem Problem { get; }

    public double Alpha => Problem.Alpha;

    /// <summary>The vectors that it acts on.</summary>
    public VectorSpace Space { get; }

    public ProductCost Cost => _product.Cost;

    /// <summary>Loads x for a multiply by Pᵀ alone, which needs no reduction.</summary>
    public void Spread(Vector x)
    {
        _x = x;
        _isStale = false;
        _loop.Run(_load);
    }

    public Moments Load(Vector x)
    {
        Span<double> totals = stackalloc double[4];
        _x = x;
        _isStale = false;
        _loop.Run(_load, totals);
        _backend.World.AllReduce(totals, Reduction.Sum);
        _leaked = totals[0];
        return new Moments(totals[0], totals[1], totals[2], totals[3]);
    }

    /// <summary>y ← a·Pᵀx + b·x + cu·u + cv·v for the loaded x, which y may be.</summary>
    public void Multiply(Vector y, double a, double b, double cu = 0, double cv = 0)
    {
        _y = y;
        _factors = (a, b, cu, cv);
        Prepare();
        _loop.Run(_multiply);
    }

    /// <summary>x ← G x for the loaded x, in one pass that also loads the new x. Returns ‖G x − x‖₁.</summary>
    /// <param name="change">If given, it receives G x − x in single precision, magnified.</param>
    public double Step(NativeArray<float>? change = null)
    {
        Span<double> totals = stackalloc double[2];
        _change = change;

        Prepare();
        _loop.Run(_step, totals);
        _backend.World.AllReduce(totals, Reduction.Sum);
        _leaked = totals[1];
        _isStale = _product.NextOperand == null;
        if (!_isStale)
            _product.Swap();
        return totals[0];
    }

    /// <summary>Makes x a distribution; if a solver has left nothing of it, the teleport vector.</summary>
    public void Normalise(Vector x)
    {
        if (!Space.Normalise(x))
            Problem.Teleport.CopyTo(x);
    }

    /// <summary>
    /// Normalises x and takes one Power step. Returns the residual before the step, which bounds the error after it.
    /// </summary>
    /// <inheritdoc cref="Step"/>
    public double NormaliseAndStep(Vector x, NativeArray<float>? change = null)
    {
        Normalise(x);
        Load(x);
        return Step(change);
    }

    /// <summary>The factor that takes a distribution x to the matching y of (I − αPᵀ) y = v.</summary>
    public double LinearScale(Vector x) => 1 / (1 - Alpha + Alpha * Load(x).Leaked);

    private static double* At(Vector? x, int window) => x is null ? null : x.Pointer + (long)window * Simd.Window;

    private void Prepare()
    {
        if (_isStale)
            Spread(_x!);
        _product.Prepare();
        _backend.Work.Products++;
        _backend.Work.Links += Cost.Links;
        _backend.Work.VectorFlops += (double)FlopsPerRow * _matrix.Rows;
    }

    private double* SumsOf(int window, int thread)
    {
        double* sums = _scratch.Pointer + thread * IRowSums.Room;
        _product.Sum(window, sums);
        return sums;
    }

    /// <summary>Where a window of z is written: to scratch, if there is no z or nothing will read it.</summary>
    private double* WindowOf(double* z, int window, int thread) =>
        z == null || window >= _product.OperandWindows
            ? _scratch.Pointer + thread * IRowSums.Room + Simd.Window
            : z + (long)window * Simd.Window;

    private void LoadWindow(int window, int rows, int thread, Span<double> totals)
    {
        double* z = WindowOf(_product.Operand, window, thread);
        double leaked = _simd.Scale(At(_x, window), At(_matrix.Scale, window), At(_matrix.Leak, window), z, rows);
        if (totals.IsEmpty)
            return;
        totals[0] = leaked;
        (totals[1], totals[2], totals[3]) = _simd.Norms(At(_x, window), rows);
    }

    private void MultiplyWindow(int window, int rows, int thread, Span<double> totals)
    {
        double** terms = stackalloc double*[] { SumsOf(window, thread), At(_x, window), null, null };
        double* factors = stackalloc double[] { _factors.Product, _factors.Operand, 0, 0 };
        int count = 2;
        if (_factors.Dangling != 0 || _factors.Teleport != 0)
        {
            terms[count] = Problem.Teleport.Window(window);
            factors[count++] = _factors.Teleport + (Problem.Dangling is null ? _factors.Dangling : 0);
        }

        if (_factors.Dangling != 0 && Problem.Dangling is { } u)
        {
            terms[count] = u.Window(window);
            factors[count++] = _factors.Dangling;
        }

        _simd.Combine(At(_y, window), terms, factors, count, rows);
    }

    private void StepWindow(int window, int rows, int thread, Span<double> totals)
    {
        ProbabilityVector? u = Problem.Dangling;
        double* sums = SumsOf(window, thread);
        double* old = sums + 2 * Simd.Window;
        if (_change is not null)
            _x!.Slice((long)window * Simd.Window, rows).CopyTo(new Span<double>(old, rows));
        var operands = new StepOperands
        {
            A = Alpha,
            U = Alpha * _leaked,
            V = 1 - Alpha + (u is null ? Alpha * _leaked : 0),
            Sums = sums,
            X = At(_x, window),
            Scale = At(_matrix.Scale, window),
            Leak = At(_matrix.Leak, window),
            Z = WindowOf(_product.NextOperand, window, thread),
            Dangling = u is null ? null : u.Window(window),
            Teleport = Problem.Teleport.Window(window),
        };
        (totals[0], totals[1]) = _simd.Step(operands, rows);
        if (_change is null)
            return;
        float* change = _change.Pointer + (long)window * Simd.Window;
        _simd.Difference(operands.X, old, Correction.Magnification, change, rows);
    }
}
