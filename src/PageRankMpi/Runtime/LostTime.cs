namespace PageRankMpi.Runtime;

/// <summary>Time in which this thread could have run and did not, as Linux counts it. Elsewhere it is zero.</summary>
/// <param name="QueuedSeconds">Spent waiting for a core that another thread had.</param>
/// <param name="StolenSeconds">Taken from a core of this host by its hypervisor, as the mean over the cores.</param>
internal readonly record struct LostTime(double QueuedSeconds, double StolenSeconds)
{
    private const double TickSeconds = 0.01;
    private const int StolenColumn = 8;

    public static LostTime SoFar()
    {
        string[] cores = Array.FindAll(HostFiles.Lines("/proc/stat"), line => line is ['c', 'p', 'u', ..]);
        double nanoseconds = Column(HostFiles.Lines("/proc/thread-self/schedstat"), 1);
        double ticks = Column(cores, StolenColumn) / Math.Max(1, cores.Length - 1);
        return new LostTime(1e-9 * nanoseconds, TickSeconds * ticks);
    }

    /// <summary>Stolen time comes in ticks. One may end in any short while, so the first is left out.</summary>
    public static LostTime Since(LostTime start)
    {
        LostTime now = SoFar();
        double stolen = now.StolenSeconds - start.StolenSeconds - TickSeconds;
        return new LostTime(now.QueuedSeconds - start.QueuedSeconds, Math.Max(0, Math.Round(stolen, 6)));
    }

    private static double Column(string[] lines, int column)
    {
        string[] words = lines.FirstOrDefault("").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return long.TryParse(words.ElementAtOrDefault(column), out long number) ? number : 0;
    }
}
