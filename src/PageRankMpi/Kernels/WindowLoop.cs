namespace PageRankMpi.Kernels;

/// <summary>Work on one window of rows, which may add to a few totals.</summary>
internal delegate void WindowJob(int window, int rows, int thread, Span<double> totals);

/// <summary>
/// Runs a job over all windows. Threads take windows as they come free, but totals are kept by window and
/// added in order, so that the number of threads and their timing change no bit.
/// </summary>
internal sealed class WindowLoop : IDisposable
{
    private const int WindowsPerTurn = 8;

    private readonly Team _team;
    private readonly int _rows;
    private readonly int _windows;
    private readonly Action<int> _work;
    private readonly Vector _partials = new(0);
    private WindowJob? _job;
    private int _totals;
    private int _taken;

    public WindowLoop(Team team, int rows)
    {
        _team = team;
        _rows = rows;
        _windows = Simd.Windows(rows);
        _work = Work;
    }

    public void Run(WindowJob job, Span<double> totals = default)
    {
        _job = job;
        _totals = totals.Length;
        _taken = 0;
        _partials.Resize((long)_windows * _totals);
        if (_windows > WindowsPerTurn)
            _team.Run(_work);
        else
            Work(0);

        for (int total = 0; total < _totals; total++)
        {
            CompensatedSum sum = default;
            for (long at = total; at < _partials.Length; at += _totals)
                sum.Add(_partials[at]);
            totals[total] = sum.Value;
        }
    }

    public void Dispose() => _partials.Dispose();

    private void Work(int thread)
    {
        for (int end; (end = Interlocked.Add(ref _taken, WindowsPerTurn)) - WindowsPerTurn < _windows; )
        {
            for (int window = end - WindowsPerTurn; window < Math.Min(end, _windows); window++)
            {
                _job!(
                    window,
                    Math.Min(Simd.Window, _rows - window * Simd.Window),
                    thread,
                    _partials.Slice((long)window * _totals, _totals)
                );
            }
        }
    }
}
