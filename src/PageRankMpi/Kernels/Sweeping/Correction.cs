using System.Runtime.Intrinsics;
using PageRankMpi.Distribution;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>What a sweep did, over all ranks.</summary>
/// <param name="Moved">The L1 norm of its change.</param>
/// <param name="Size">The L1 norm of its result.</param>
internal readonly record struct SweepNorms(double Moved, double Size);

/// <summary>
/// The system (I − αPᵀ) e = r in single precision, on an arranged matrix. It holds z = e·unit, where a page's unit is
/// its scale, so that a row is a plain sum. Only the live rows are swept. The others follow from them at the end.
/// </summary>
internal sealed unsafe class Correction
{
    /// <summary>
    /// All values are this many times too large, which keeps a float far from both ends of its range.
    /// </summary>
    public const double Magnification = 1e12;

    private const int Norms = 2;
    private const int FlopsPerRow = 14;

    private readonly Backend _backend;
    private readonly ArrangedMatrix _layout;
    private readonly WindowSweep _sweep;
    private readonly Exchange _exchange;
    private readonly Acceleration _acceleration;
    private readonly float _alpha;
    private readonly NativeArray<float> _z;
    private readonly NativeArray<float> _gains;
    private readonly AndersonHistory _history;
    private readonly WindowLoop _allWindows;

    /// <summary>For each thread, its share of the norms and then of the dot products.</summary>
    private readonly double[][] _partials;
    private readonly double[] _totals;

    public Correction(Backend backend, ArrangedMatrix layout, double alpha, Acceleration acceleration)
    {
        _backend = backend;
        _layout = layout;
        _sweep = layout.NewSweep(backend);
        _alpha = (float)alpha;
        _acceleration = acceleration;
        _exchange = backend.ExchangeFor(layout.Matrix.Halo, ExchangeKind.Halo);
        _z = backend.New<float>(layout.OperandLength);
        _gains = backend.Own(layout.Gains(backend.Team, alpha));
        _history = backend.Own(new AndersonHistory(layout.LiveRows, acceleration));
        _allWindows = backend.Own(new WindowLoop(backend.Team, layout.Matrix.Rows));
        _totals = new double[Norms + acceleration.Products];
        _partials = [.. Enumerable.Range(0, layout.Shares.Parts).Select(_ => new double[_totals.Length + 16])];
        RightSide = backend.New<float>(layout.Matrix.Rows);
    }

    /// <summary>r, magnified.</summary>
    public NativeArray<float> RightSide { get; }

    /// <summary>After a sweep that an extrapolation follows: see <see cref="AndersonHistory.AddProducts"/>.</summary>
    public ReadOnlySpan<double> Products => _totals.AsSpan(Norms);

    public static void Magnify(Team team, Vector x, NativeArray<float> result) => team.Divide(x.Length, (start, end) =>
        {
            for (long row = start; row < end; row++)
                result.Pointer[row] = (float)(Magnification * x.Pointer[row]);
        });

    /// <summary>Starts from e = r.</summary>
    public void Start()
    {
        _layout.ForLiveWindows(_backend.Team, (_, first, rows) =>
        {
            for (int row = first; row < first + rows; row++)
                _z.Pointer[row] = RightSide.Pointer[row] * _gains.Pointer[row];
        });
        Publish();
    }

    /// <param name="k">The number of the sweep since the start.</param>
    /// <param name="lastMoved">What the sweep before it moved.</param>
    public SweepNorms Sweep(int k, double lastMoved)
    {
        bool extrapolates = _acceleration.StepsAfter(k) > 0;
        Array.ForEach(_partials, Array.Clear);
        float* changes = _history.Change(k);
        _layout.ForLiveWindows(_backend.Team, (thread, first, rows) =>
        {
            _z.Slice(first, rows).CopyTo(new Span<float>(changes + first, rows));
            _sweep(thread, first / Simd.Window, _z.Pointer, OperandsAt(first));
            Measure(_z.Pointer + first, _gains.Pointer + first, changes + first, rows, _partials[thread]);
            if (extrapolates)
                _history.AddProducts(k, first, rows, lastMoved, _partials[thread].AsSpan(Norms));
        });
        _backend.Work.Links += _layout.Matrix.Links.Links - _layout.DanglingLinks;
        _backend.Work.VectorFlops += (double)FlopsPerRow * _layout.LiveRows;

        Span<double> totals = _totals.AsSpan(0, extrapolates ? _totals.Length : Norms);
        totals.Clear();
        foreach (double[] partial in _partials)
        {
            for (int i = 0; i < totals.Length; i++)
                totals[i] += partial[i];
        }

        _backend.World.AllReduce(totals, Reduction.Sum);
        return new SweepNorms(totals[0], totals[1]);
    }

    /// <summary>After sweep k, adds a combination of the last steps, newest first.</summary>
    public void Extrapolate(int k, double[] factors) =>
        _layout.ForLiveWindows(_backend.Team, (_, first, rows) =>
            AddScaled(_z.Pointer + first, _history.Jump(k, first, rows, factors), _gains.Pointer + first, rows)
        );

    /// <summary>Lets the other threads and ranks see the rows as they are now.</summary>
    public void Publish()
    {
        _layout.Publish(_backend.Team, _z);
        _exchange.UpdateGhosts(_z);
    }

    /// <summary>x ← x + e − r, where x already holds r.</summary>
    public void AddTo(Vector x)
    {
        _allWindows.Run(
            (window, rows, thread, _) =>
            {
                int first = window * Simd.Window;
                if (window < _layout.LiveWindows)
                    AddLiveWindow(x.Pointer + first, first, rows);
                else
                    AddDanglingWindow(x.Pointer + first, window, rows, thread);
            }
        );
        _backend.Work.Links += _layout.DanglingLinks;
    }

    /// <summary>z ← z + change·gain. The entries past the last row may be ghosts, and are left alone.</summary>
    private static void AddScaled(float* z, float* change, float* gains, int rows)
    {
        nint i = 0;
        for (; i + 8 <= rows; i += 8)
            (Vector256.Load(z + i) + Vector256.Load(change + i) * Vector256.Load(gains + i)).Store(z + i);
        for (; i < rows; i++)
            z[i] += change[i] * gains[i];
    }

    /// <summary>
    /// Turns the old z in <paramref name="change"/> into the residual that the sweep met, and adds the norms.
    /// </summary>
    private static void Measure(float* z, float* gains, float* change, int rows, double[] norms)
    {
        Vector256<float> moved = default;
        Vector256<float> size = default;
        nint i = 0;
        for (; i + 8 <= rows; i += 8)
        {
            Vector256<float> inverseGain = Vector256<float>.One / Vector256.Load(gains + i);
            Vector256<float> difference = (Vector256.Load(z + i) - Vector256.Load(change + i)) * inverseGain;
            difference.Store(change + i);
            moved += Vector256.Abs(difference);
            size += Vector256.Abs(Vector256.Load(z + i) * inverseGain);
        }

        norms[0] += Vector256.Sum(moved);
        norms[1] += Vector256.Sum(size);
        for (; i < rows; i++)
        {
            change[i] = (z[i] - change[i]) / gains[i];
            norms[0] += Math.Abs(change[i]);
            norms[1] += Math.Abs(z[i] / gains[i]);
        }
    }

    private SweepOperands OperandsAt(int first) =>
        new()
        {
            Alpha = _alpha,
            Values = _z.Pointer + first,
            Gains = _gains.Pointer + first,
            Constants = RightSide.Pointer + first,
            SelfLinks = _layout.SelfLinks.Pointer + first,
        };

    private void AddLiveWindow(double* x, int first, int rows)
    {
        float* z = _z.Pointer + first;
        float* r = RightSide.Pointer + first;
        for (int i = 0; i < rows; i++)
            x[i] += (z[i] / _layout.Unit(first + i) - r[i]) * (1 / Magnification);
    }

    /// <summary>For a page that no row reads, e − r is α times the sum of its row.</summary>
    private void AddDanglingWindow(double* x, int window, int rows, int thread)
    {
        float* sums = stackalloc float[Simd.Window];
        float* zeros = stackalloc float[Simd.Window];
        float* ones = stackalloc float[Simd.Window];
        new Span<float>(ones, Simd.Window).Fill(1);
        var operands = new SweepOperands
        {
            Alpha = _alpha,
            Values = sums,
            Gains = ones,
            Constants = zeros,
            SelfLinks = zeros,
        };
        _sweep(thread, window, _z.Pointer, operands);
        for (int i = 0; i < rows; i++)
            x[i] += sums[i] * (1 / Magnification);
    }
}
