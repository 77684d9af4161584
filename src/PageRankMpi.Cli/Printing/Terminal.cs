using System.Diagnostics;
using System.Text;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Printing;

/// <summary>
/// Results go to standard output, and all else to standard error. System.Console is not used: on the
/// pseudo-terminal that Open MPI gives a rank it sends an escape sequence, which ends up in the user's pipe.
/// </summary>
/// <param name="speaks">Whether this is the rank that prints.</param>
internal sealed class Terminal(bool speaks)
{
    private const int ProgressMilliseconds = 100;
    private const int LogMilliseconds = 5000;

    private readonly Stopwatch _sinceStart = Stopwatch.StartNew();
    private readonly Stopwatch _sinceProgress = Stopwatch.StartNew();
    private bool? _watched;
    private int _progressWidth;

    public bool Quiet { get; set; }

    /// <summary>
    /// Whether it is time for another line of progress. A log gets fewer, and ever fewer as a job goes on.
    /// </summary>
    public bool WantsProgress =>
        speaks
        && !Quiet
        && _sinceProgress.ElapsedMilliseconds >= ProgressMilliseconds
        && (Watched || _sinceProgress.ElapsedMilliseconds >= LogMilliseconds + _sinceStart.ElapsedMilliseconds / 20);

    private bool Watched => _watched ??= IsWatched();

    public void Result(string text)
    {
        ClearProgress();
        Write(1, text);
    }

    public void Note(string line)
    {
        ClearProgress();
        if (!Quiet)
            Write(2, Flags.In(line) + "\n");
    }

    public void Error(string problem)
    {
        ClearProgress();
        Write(2, $"pagerank: error: {Flags.In(problem)}\n");
    }

    /// <summary>On a terminal the line replaces the one before. In a log it is added, after the time so far.</summary>
    public void Progress(string line)
    {
        _sinceProgress.Restart();
        if (!Watched)
        {
            Write(2, $"[{_sinceStart.Elapsed.TotalSeconds:F0} s] {line}\n");
            return;
        }

        Write(2, "\r" + line.PadRight(_progressWidth));
        _progressWidth = line.Length;
    }

    /// <summary>
    /// Under mpiexec a rank writes to a pipe, so the question is where the launcher's standard error goes.
    /// </summary>
    private static bool IsWatched()
    {
        if (!OperatingSystem.IsLinux())
            return !Console.IsErrorRedirected;
        try
        {
            string process = "self";
            while (
                File.ReadAllText($"/proc/{process}/stat").Split(") ")[^1].Split(' ')[1] is var parent and not "0"
                && File.ReadAllText($"/proc/{parent}/comm").Split('.', '\n')[0]
                    is "mpiexec"
                        or "mpirun"
                        or "orterun"
                        or "prterun"
                        or "hydra_pmi_proxy"
            )
            {
                process = parent;
            }

            return new FileInfo($"/proc/{process}/fd/2").LinkTarget is { } target
                && (
                    target.StartsWith("/dev/pts/", StringComparison.Ordinal)
                    || target.StartsWith("/dev/tty", StringComparison.Ordinal)
                );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void ClearProgress()
    {
        if (_progressWidth > 0)
            Write(2, $"\r{new string(' ', _progressWidth)}\r");
        _progressWidth = 0;
    }

    private void Write(int descriptor, string text)
    {
        if (speaks)
            StandardStreams.Write(descriptor, Encoding.UTF8.GetBytes(text));
    }
}
