using System.Runtime.InteropServices;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Cli;

/// <summary>
/// SIGINT and SIGTERM end the process and leave no half-written file, unless a solve has asked to save first.
/// </summary>
internal static class Signals
{
    private static readonly CancellationTokenSource Source = new();

    /// <summary>Whether the first signal is left to <see cref="Stop"/>. A second one always ends the process.</summary>
    public static bool Deferred { get; set; }

    public static CancellationToken Stop => Source.Token;

    public static void Handle(PosixSignalContext signal)
    {
        signal.Cancel = Deferred && !Source.IsCancellationRequested;
        Source.Cancel();
        if (!signal.Cancel)
            OutputFile.DeleteUnfinished();
    }
}
