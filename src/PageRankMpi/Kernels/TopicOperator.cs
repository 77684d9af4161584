using System.Runtime.CompilerServices;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Kernels;

/// <summary>
/// Many PageRank vectors over one graph. A page's scores lie side by side, so one pass over the links serves
/// them all, with SIMD across the vectors. Only z = x·unit is stored, where a dangling page's unit is 1.
/// </summary>
internal abstract class TopicOperator : IDisposable
{
    /// <param name="problem">Its teleport vector is not used.</param>
    /// <param name="teleports">The entries of the teleport vectors on this rank.</param>
    public static TopicOperator For(
        Backend backend,
        PageRankProblem problem,
        int topics,
        IEnumerable<(int Row, int Topic, double Weight)> teleports
    ) =>
        backend.Simd.Level switch
        {
            SimdLevel.Avx512 => new TopicOperator<Lanes512>(backend, problem, topics, teleports),
            SimdLevel.Avx2 => new TopicOperator<Lanes256>(backend, problem, topics, teleports),
            _ => new TopicOperator<Lanes128>(backend, problem, topics, teleports),
        };

    /// <summary>A Gauss-Seidel sweep on (I − αPᵀ) y = v. Gives each vector's L1 change over its sum.</summary>
    public abstract void Sweep(Span<double> changes);

    /// <summary>Scales each vector to sum to 1. It must come before the first Power step.</summary>
    public abstract void Normalise();

    /// <summary>A Power step, with sums as shallow as the certificate needs. Gives each vector's residual.</summary>
    public abstract void Step(Span<double> residuals);

    public abstract Vector Scores(int topic);

    public abstract void Dispose();
}

internal sealed unsafe class TopicOperator<T> : TopicOperator
    where T : struct, ILanes<T>
{
    private const int Run = SlicedMatrix.Depth;

    /// <summary>How many links ahead scores are fetched. It stays within a native array's slack.</summary>
    private const int Lead = 16;

    private readonly Backend _backend;
    private readonly TransitionMatrix _matrix;
    private readonly double _alpha;
    private readonly CsrMatrix _csr;
    private readonly int _topics;
    private readonly int _width;
    private readonly Arena _arena = new();
    private readonly Vector _teleports;
    private readonly Vector _inverseDiagonal;
    private readonly Vector _packed;

    /// <summary>Each row's place among the teleport rows, of which the first is all zeros.</summary>
    private readonly NativeArray<int> _teleportRows;

    /// <summary>For each vector: its change, its sum, and its mass on dangling pages.</summary>
    private readonly CompensatedSum[] _sums;
    private readonly double[] _totals;
    private Vector _z;
    private Vector _next;

    public TopicOperator(
        Backend backend,
        PageRankProblem problem,
        int topics,
        IEnumerable<(int Row, int Topic, double Weight)> teleports
    )
    {
        _backend = backend;
        _matrix = problem.Matrix;
        _alpha = problem.Alpha;
        _csr = _matrix.Csr;
        _topics = topics;
        _width = (topics + 7) & -8;
        _z = _arena.New<double>((long)_matrix.Halo.Columns * _width);
        _next = _arena.New<double>((long)_matrix.Halo.Columns * _width);
        _teleports = _arena.New<double>(_width);
        _teleportRows = _arena.New<int>(_matrix.Rows);
        _inverseDiagonal = _arena.Own(problem.InverseDiagonal());
        _packed = _arena.New<double>(_matrix.Halo.SharedRows.Length * _width);
        _sums = new CompensatedSum[3 * _width];
        _totals = new double[3 * _width];
        foreach ((int row, int topic, double weight) in teleports)
        {
            if (_teleportRows[row] == 0)
            {
                _teleportRows[row] = (int)(_teleports.Length / _width);
                _teleports.AddRange(new double[_width]);
            }

            _teleports[(long)_teleportRows[row] * _width + topic] = weight;
            _z[(long)row * _width + topic] = weight * Unit(row);
        }
    }

    public override void Sweep(Span<double> changes)
    {
        Span<double> ones = stackalloc double[_width];
        ones.Fill(1);
        Pass(_z, ones, relax: true);
        for (int topic = 0; topic < _topics; topic++)
            changes[topic] = _totals[topic] / _totals[_width + topic];
    }

    public override void Normalise()
    {
        Array.Clear(_sums);
        for (int row = 0; row < _csr.Rows; row++)
        {
            double degree = 1 / Unit(row);
            for (int topic = 0; topic < _topics; topic++)
            {
                _sums[(_matrix.Scale[row] == 0 ? 2 * _width : _width) + topic]
                    .Add(_z.Pointer[(long)row * _width + topic] * degree);
            }
        }

        Reduce();
        Span<double> factors = stackalloc double[_width];
        for (int topic = 0; topic < _topics; topic++)
            _totals[2 * _width + topic] *= factors[topic] = 1 / (_totals[_width + topic] + _totals[2 * _width + topic]);
        for (double* row = _z.Pointer, end = row + (long)_csr.Rows * _width; row < end; row += _width)
        {
            for (int topic = 0; topic < _topics; topic++)
                row[topic] *= factors[topic];
        }
    }

    public override void Step(Span<double> residuals)
    {
        Span<double> jumps = stackalloc double[_width];
        for (int topic = 0; topic < _width; topic++)
            jumps[topic] = 1 - _alpha + _alpha * _totals[2 * _width + topic];
        Pass(_next, jumps, relax: false);
        (_z, _next) = (_next, _z);
        _totals.AsSpan(0, _topics).CopyTo(residuals);
    }

    public override Vector Scores(int topic)
    {
        var x = new Vector(_csr.Rows);
        for (int row = 0; row < _csr.Rows; row++)
            x[row] = Math.Max(0, _z[(long)row * _width + topic] / Unit(row));
        return x;
    }

    public override void Dispose() => _arena.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T RunOfLinks(double* z, int* sources, double* weights, long link, long end, nint width)
    {
        T sum = default;
        for (; weights == null && link < end; link++)
        {
            Prefetch.Near(z + sources[link + Lead] * width);
            sum += T.Load(z + sources[link] * width);
        }

        for (; link < end; link++)
            sum += T.Load(z + sources[link] * width) * T.All(weights[link]);
        return sum;
    }

    /// <summary>Adds runs by Kahan's rule, whose error does not grow with their number.</summary>
    private static T LongRow(double* z, int* sources, double* weights, long link, long end, nint width)
    {
        T sum = default;
        T lost = default;
        for (; link < end; link += Run)
        {
            T term = RunOfLinks(z, sources, weights, link, Math.Min(end, link + Run), width) - lost;
            T next = sum + term;
            lost = next - sum - term;
            sum = next;
        }

        return sum;
    }

    private double Unit(int row) => _matrix.Scale[row] is > 0 and double scale ? scale : 1;

    private void Pass(Vector target, ReadOnlySpan<double> jumps, bool relax)
    {
        ExchangeGhosts();
        _backend.Work.Products++;
        _backend.Work.Links += _csr.Links;
        _backend.Work.VectorFlops += 2.0 * _csr.Links * (_topics - 1) + 8.0 * _csr.Rows * _topics;
        Array.Clear(_sums);
        double* parts = stackalloc double[3 * _width];
        fixed (double* jump = jumps)
        {
            for (int first = 0; first < _csr.Rows; first += Run)
            {
                for (int group = 0; group < _width; group += 8)
                {
                    Rows(
                        first,
                        Math.Min(_csr.Rows, first + Run),
                        group,
                        target.Pointer,
                        T.Load(jump + group),
                        relax,
                        parts + group
                    );
                }
                for (int i = 0; i < _sums.Length; i++)
                    _sums[i].Add(parts[i]);
            }
        }

        Reduce();
    }

    /// <summary>A run of rows for eight vectors. The next eight find the same links in cache.</summary>
    private void Rows(int first, int end, int group, double* target, T jump, bool relax, double* parts)
    {
        double* z = _z.Pointer + group;
        double* weights = _csr.Weights is null ? null : _csr.Weights.Pointer;
        long* offsets = _csr.Offsets.Pointer;
        int* sources = _csr.Columns.Pointer;
        int* teleportRows = _teleportRows.Pointer;
        double* scales = _matrix.Scale.Pointer;
        double* teleports = _teleports.Pointer + group;
        nint width = _width;
        T change = default;
        T mass = default;
        T leaked = default;
        T alpha = T.All(_alpha);
        for (int row = first; row < end; row++)
        {
            T sum =
                offsets[row + 1] - offsets[row] <= Run
                    ? RunOfLinks(z, sources, weights, offsets[row], offsets[row + 1], width)
                    : LongRow(z, sources, weights, offsets[row], offsets[row + 1], width);
            Prefetch.Near(z + (row + 2L * Run) * width);
            Prefetch.Near(target + group + (row + 2L * Run) * width);
            double scale = scales[row];
            double unit = scale > 0 ? scale : 1;
            T old = T.Load(z + row * width) * T.All(1 / unit);
            T y = alpha * sum + jump * T.Load(teleports + teleportRows[row] * width);
            if (relax)
                y = old + (y - old) * T.All(_inverseDiagonal.Pointer[row]);
            change = change + (y - old).Abs();
            mass = mass + y;
            leaked = leaked + T.WhereZero(T.All(scale), y);
            (y * T.All(unit)).Store(target + group + row * width);
        }

        change.Store(parts);
        mass.Store(parts + width);
        leaked.Store(parts + 2 * width);
    }

    private void Reduce()
    {
        for (int i = 0; i < _sums.Length; i++)
            _totals[i] = _sums[i].Value;
        _backend.World.AllReduce(_totals, Reduction.Sum);
    }

    private void ExchangeGhosts()
    {
        Halo halo = _matrix.Halo;
        for (long i = 0; i < halo.SharedRows.Length; i++)
            _z.Slice((long)halo.SharedRows[i] * _width, _width).CopyTo(_packed.Slice(i * _width, _width));
        _backend.World.Transfer(
            Message.PerRank(_packed, Array.ConvertAll(halo.SharedCounts, count => count * _width)),
            Message.PerRank(_z, Array.ConvertAll(halo.GhostCounts, count => count * _width), (long)_csr.Rows * _width)
        );
    }
}
