namespace PageRankMpi.Formats.Files;

/// <summary>
/// Tells how far this rank is through its share of the input, from the bytes that its files have given. The ranks have
/// equal shares, so one can speak for all without a message.
/// </summary>
internal sealed class ReadProgress : IDisposable
{
    private static readonly AsyncLocal<ReadProgress?> Active = new();

    private readonly ReadProgress? _outer = Active.Value;
    private readonly Action<string>? _show;
    private readonly Lock _showing = new();
    private string _subject = "";
    private long _total;
    private long _done;
    private long _percent;

    /// <summary>It is <see cref="Current"/> until it is disposed of.</summary>
    /// <param name="show">Takes a line of progress, on any thread, but on one at a time.</param>
    public ReadProgress(Action<string>? show)
    {
        _show = show;
        Active.Value = show is null ? null : this;
    }

    public static ReadProgress? Current => Active.Value;

    public void Start(string subject, long bytes)
    {
        _subject = subject;
        _total = bytes;
        _done = 0;
        _percent = 0;
    }

    public void Advance(int bytes)
    {
        lock (_showing)
        {
            _done += bytes;
            long percent = _total <= 0 ? 0 : Math.Min(100, 100 * _done / _total);
            if (percent > _percent)
                _show!($"reading {_subject}: {percent}%");
            _percent = percent;
        }
    }

    public void Dispose() => Active.Value = _outer;
}
