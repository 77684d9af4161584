using System.Runtime.InteropServices;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Cli;

/// <summary>
/// SIGINT, SIGTERM, SIGHUP and SIGQUIT end the process and leave no half-written file, unless a solve has asked to save
/// first.
/// </summary>
internal static class Signals
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static readonly CancellationTokenSource Source = new();
    private static readonly List<PosixSignalRegistration> Registrations = [];

    /// <summary>Whether the first signal is left to <see cref="Stop"/>. A second one always ends the process.</summary>
    public static bool Deferred { get; set; }

    public static CancellationToken Stop => Source.Token;

    /// <summary>A signal that the process was started to ignore, as SIGHUP is under nohup, stays ignored.</summary>
    public static void Listen()
    {
        PosixSignal[] endings = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        Registrations.AddRange(endings.Select(signal => PosixSignalRegistration.Create(signal, Handle)));

        // A write past ulimit -f then fails as it does on a full disk, and does not kill the process.
        if (OperatingSystem.IsLinux())
            Registrations.Add(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));
    }

    private static void Handle(PosixSignalContext signal)
    {
        signal.Cancel = Deferred && !Source.IsCancellationRequested;
        Source.Cancel();
        if (!signal.Cancel)
            Unfinished.DeleteAll();
    }
}
