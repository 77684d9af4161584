using PageRankMpi.Distribution;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>A <see cref="Correction"/> for sixteen right sides at once.</summary>
internal sealed unsafe class TopicCorrection
{
    private const int Width = TopicValues.Count;
    private const int Norms = 2 * Width;

    /// <summary>How many sweeps lie between two extrapolations. An odd number does badly on 2-cycles.</summary>
    private const int Period = 4;

    private readonly Backend _backend;
    private readonly RenumberedMatrix _layout;
    private readonly float _alpha;
    private readonly NativeArray<TopicValues> _z;
    private readonly NativeArray<TopicValues> _rightSides;
    private readonly NativeArray<TopicValues> _packed;
    private readonly NativeArray<float> _gains;
    private readonly NativeArray<float> _ones;
    private readonly NativeArray<float> _zeros;
    private readonly WindowLoop _allWindows;
    private readonly TopicHistory _history;

    /// <summary>For each thread, what it moved of each topic, each topic's size, and then the dot products.</summary>
    private readonly double[][] _partials;

    public TopicCorrection(Backend backend, RenumberedMatrix layout, double alpha)
    {
        _backend = backend;
        _layout = layout;
        _alpha = (float)alpha;
        _z = backend.New<TopicValues>(layout.OperandLength);
        _rightSides = backend.New<TopicValues>(layout.Matrix.Rows);
        _packed = backend.New<TopicValues>(layout.Matrix.Halo.SharedRows.Length);
        _gains = backend.Own(layout.Gains(backend.Team, alpha));
        _zeros = backend.New<float>(Simd.Window);
        _ones = backend.New<float>(Simd.Window);
        _ones.Span.Fill(1);
        _allWindows = backend.Own(new WindowLoop(backend.Team, layout.Matrix.Rows));
        _history = new TopicHistory(backend, layout);
        _partials =
        [
            .. Enumerable.Range(0, layout.Shares.Parts).Select(_ => new double[Norms + TopicHistory.Products]),
        ];
    }

    /// <summary>Starts from e = r.</summary>
    /// <param name="rightSides">r for each topic, magnified.</param>
    public void Start(NativeArray<float>[] rightSides)
    {
        _allWindows.Run(
            (window, rows, _, _) =>
            {
                long first = (long)window * Simd.Window;
                _rightSides.Slice(first, rows).Clear();
                for (int topic = 0; topic < rightSides.Length; topic++)
                {
                    float* from = rightSides[topic].Pointer + first;
                    float* to = (float*)(_rightSides.Pointer + first) + topic;
                    for (nint i = 0; i < rows; i++)
                        to[Width * i] = from[i];
                }

                for (long row = first; window < _layout.LiveWindows && row < first + rows; row++)
                    _z.Pointer[row] = _rightSides.Pointer[row] * _gains.Pointer[row];
            }
        );
        Publish();
    }

    /// <summary>Sweeps, extrapolates if a period is over, and gives the norms of the first topics.</summary>
    /// <param name="k">The number of the sweep since the start.</param>
    public void Sweep(int k, Span<SweepNorms> norms)
    {
        bool endsPeriod = k % Period == 1;
        Array.ForEach(_partials, Array.Clear);
        _layout.ForLiveWindows(_backend.Team, (thread, first, _) => SweepWindow(first, endsPeriod, _partials[thread]));
        long links = _layout.Matrix.Links.Links - _layout.DanglingLinks;
        _backend.Work.Links += links;
        _backend.Work.VectorFlops += 2.0 * links * (norms.Length - 1) + 10.0 * _layout.LiveRows * norms.Length;

        int sums = endsPeriod ? Norms + TopicHistory.Products : Norms;
        double[] totals = [.. Enumerable.Range(0, sums).Select(i => _partials.Sum(partial => partial[i]))];
        _backend.World.AllReduce(totals, Reduction.Sum);
        for (int topic = 0; topic < norms.Length; topic++)
            norms[topic] = new SweepNorms(totals[topic], totals[Width + topic]);

        if (endsPeriod && k < Period)
            _history.Start(_z);
        else if (endsPeriod)
            _history.Extrapolate(_z, totals.AsSpan(Norms));
        Publish();
    }

    /// <summary>x ← x + e − r for each topic, where x already holds r.</summary>
    public void AddTo(Vector[] scores)
    {
        _allWindows.Run(
            (window, rows, _, _) =>
            {
                int first = window * Simd.Window;
                TopicValues* change = _rightSides.Pointer + first;
                if (window >= _layout.LiveWindows)
                    SumDanglingRows(window, rows);
                for (int i = 0; window < _layout.LiveWindows && i < rows; i++)
                    change[i] = _z.Pointer[first + i] * (float)(1 / _layout.Unit(first + i)) - change[i];
                for (int topic = 0; topic < scores.Length; topic++)
                {
                    double* x = scores[topic].Pointer + first;
                    for (nint i = 0; i < rows; i++)
                        x[i] += ((float*)change)[Width * i + topic] * (1 / Correction.Magnification);
                }
            }
        );
        _backend.Work.Links += _layout.DanglingLinks;
    }

    private void SweepWindow(int first, bool sketches, Span<double> partial)
    {
        TopicValues* sketch = stackalloc TopicValues[TopicSweep.SketchLength];
        TopicSweep sweep = SweepAt(first);
        sweep.Sketch = sketches ? sketch : null;
        sweep.Run(_layout.Sliced[first / Simd.Window]);
        for (int topic = 0; topic < Width; topic++)
        {
            partial[topic] += sweep.Moved[topic];
            partial[Width + topic] += sweep.Size[topic];
        }

        if (sketches)
            _history.AddProducts(first / Simd.Window, sketch, partial[Norms..]);
    }

    private TopicSweep SweepAt(int first) =>
        new()
        {
            Alpha = _alpha,
            Z = _z.Pointer,
            Values = _z.Pointer + first,
            Constants = _rightSides.Pointer + first,
            Gains = _gains.Pointer + first,
            SelfLinks = _layout.SelfLinks.Pointer + first,
        };

    /// <summary>Replaces r by e − r, which for a page that no row reads is α times the sum of its row.</summary>
    private void SumDanglingRows(int window, int rows)
    {
        TopicSweep sweep = SweepAt(window * Simd.Window);
        new Span<TopicValues>(sweep.Constants, rows).Clear();
        sweep.Values = sweep.Constants;
        sweep.Gains = _ones.Pointer;
        sweep.SelfLinks = _zeros.Pointer;
        sweep.Run(_layout.Sliced[window]);
    }

    private void Publish()
    {
        _layout.Publish(_backend.Team, _z);
        Halo halo = _layout.Matrix.Halo;
        for (long i = 0; i < _packed.Length; i++)
            _packed[i] = _z[halo.SharedRows[i]];
        _backend.World.Transfer(
            Message.PerRank(_packed, halo.SharedCounts),
            Message.PerRank(_z, halo.GhostCounts, halo.Rows)
        );
    }
}
