using PageRankMpi.Distribution;

namespace PageRankMpi.Kernels;

/// <summary>A number to be summed over all ranks: a dot product, an L1 norm or a plain sum.</summary>
internal readonly record struct Measure(Vector Left, Vector? Right, bool Absolute)
{
    public static Measure Dot(Vector left, Vector right) => new(left, right, false);

    public static Measure L1(Vector x) => new(x, null, true);

    public static Measure Sum(Vector x) => new(x, null, false);
}

/// <summary>Arithmetic on distributed vectors. Each call is one pass over memory and at most one reduction.</summary>
internal sealed unsafe class VectorSpace
{
    private readonly Backend _backend;
    private readonly PageId _first;
    private readonly ICommunicator _world;
    private readonly Simd _simd;
    private readonly WindowLoop _loop;
    private readonly WindowJob _combine;
    private readonly WindowJob _measure;
    private readonly WindowJob _clip;
    private readonly WindowJob _times;
    private readonly List<Vector> _terms = [];
    private readonly List<Measure> _measures = [];
    private readonly Vector _factors;
    private Vector? _target;

    /// <param name="halo">Says which pages are this rank's.</param>
    public VectorSpace(Backend backend, Halo halo)
    {
        _backend = backend;
        _world = backend.World;
        _simd = backend.Simd;
        _first = halo.First;
        Rows = halo.Rows;
        Dimension = halo.Partition.Pages;
        _factors = backend.New<double>(0);
        _loop = backend.Own(new WindowLoop(backend.Team, Rows));
        _combine = CombineWindow;
        _measure = MeasureWindow;
        _clip = ClipWindow;
        _times = TimesWindow;
    }

    public int Rows { get; }

    /// <summary>The rows of all ranks.</summary>
    public long Dimension { get; }

    /// <summary>A vector of zeros, which lasts as long as the solve.</summary>
    public Vector NewVector() => _backend.New<double>(Rows);

    public Vector[] NewVectors(int count) => [.. Enumerable.Range(0, count).Select(_ => NewVector())];

    /// <summary>
    /// Fills x with random numbers that depend on the seed and the page, but not on the number of ranks.
    /// </summary>
    public void Randomise(Vector x, ulong seed)
    {
        for (int row = 0; row < Rows; row++)
            x[row] = new SplitMix(seed, (_first + row).Number).Fraction() - 0.5;
    }

    /// <summary>y ← Σ factors[k]·terms[k]. The result may be one of the terms.</summary>
    public void Combine(Vector y, ReadOnlySpan<double> factors, ReadOnlySpan<Vector> terms)
    {
        _target = y;
        _terms.Clear();
        _terms.AddRange(terms);
        _factors.Resize(0);
        _factors.AddRange(factors[..terms.Length]);
        _loop.Run(_combine);
        _backend.Work.VectorFlops += (2.0 * terms.Length - 1) * Rows;

        // A factor that is not finite would spoil the zeros past the end for good.
        new Span<double>(y.Pointer + Rows, 7).Clear();
    }

    /// <summary>y ← left·right, entry by entry.</summary>
    public void Times(Vector y, Vector left, Vector right)
    {
        _target = y;
        _terms.Clear();
        _terms.AddRange([left, right]);
        _loop.Run(_times);
        _backend.Work.VectorFlops += Rows;
    }

    public void Reduce(ReadOnlySpan<Measure> measures, Span<double> results)
    {
        _measures.Clear();
        _measures.AddRange(measures);
        _loop.Run(_measure, results[..measures.Length]);
        _world.AllReduce(results[..measures.Length], Reduction.Sum);
        _backend.Work.VectorFlops += 2.0 * measures.Length * Rows;
    }

    public double Reduce(Measure measure)
    {
        double result = 0;
        Reduce([measure], new Span<double>(ref result));
        return result;
    }

    /// <summary>
    /// Makes x a distribution: negative entries become 0 and the rest sum to 1. False if nothing finite is left.
    /// </summary>
    public bool Normalise(Vector x)
    {
        Span<double> total = stackalloc double[1];
        _target = x;
        _loop.Run(_clip, total);
        double sum = _world.Sum(total[0]);
        if (!double.IsNormal(sum))
            return false;
        Combine(x, [1 / sum], [x]);
        return true;
    }

    private static double* At(Vector x, int window) => x.Pointer + (long)window * Simd.Window;

    private void CombineWindow(int window, int rows, int thread, Span<double> totals)
    {
        double** terms = stackalloc double*[_terms.Count];
        for (int term = 0; term < _terms.Count; term++)
            terms[term] = At(_terms[term], window);
        _simd.Combine(At(_target!, window), terms, _factors.Pointer, _terms.Count, rows);
    }

    private void MeasureWindow(int window, int rows, int thread, Span<double> totals)
    {
        for (int i = 0; i < totals.Length; i++)
        {
            (Vector left, Vector? right, bool absolute) = _measures[i];
            if (right is not null)
            {
                totals[i] = _simd.Dot(At(left, window), At(right, window), rows);
                continue;
            }

            (double sum, double l1, _) = _simd.Norms(At(left, window), rows);
            totals[i] = absolute ? l1 : sum;
        }
    }

    private void TimesWindow(int window, int rows, int thread, Span<double> totals) =>
        _simd.Times(At(_target!, window), At(_terms[0], window), At(_terms[1], window), rows);

    private void ClipWindow(int window, int rows, int thread, Span<double> totals)
    {
        _simd.Clip(At(_target!, window), rows);
        totals[0] = _simd.Norms(At(_target!, window), rows).Sum;
    }
}
