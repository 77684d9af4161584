using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace PageRankMpi.Studies.Runs;

/// <summary>Runs a command in a process of its own, which does not outlive the study.</summary>
internal static partial class Child
{
    private const int Terminate = 15;
    private const int GraceMilliseconds = 3000;

    /// <summary>A command as it would be typed into a shell.</summary>
    public static string Typed(IEnumerable<string> command) =>
        string.Join(
            ' ',
            command.Select(word =>
                word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./,:=+".Contains(letter))
                    ? word
                    : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"
            )
        );

    /// <summary>Returns what it printed. Exit code 3, not converged, is a result like any other.</summary>
    public static string Run(string[] command, TimeSpan timeout, CancellationToken stop)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Open MPI refuses root unless told twice.
        start.Environment["OMPI_ALLOW_RUN_AS_ROOT"] = start.Environment["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1";
        using Process process = Start(start);
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        using (stop.Register(() => End(process)))
        {
            if (!process.WaitForExit(timeout))
            {
                End(process);
                throw new TrialException($"it took over {timeout.TotalSeconds:0.###} s; --timeout allows more");
            }
        }

        stop.ThrowIfCancellationRequested();
        if (process.ExitCode is 0 or 3)
            return output.Result;
        string[] said =
        [
            .. (errors.Result + output.Result)
                .Split('\n', StringSplitOptions.TrimEntries)
                .Where(line => line.Any(char.IsLetter)),
        ];
        string? ours = Array.Find(said, line => line.StartsWith("pagerank:", StringComparison.Ordinal));
        throw new TrialException($"exit code {process.ExitCode}: {ours ?? string.Join(' ', said.Take(3))}");
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception fault)
        {
            throw new TrialException(
                $"cannot start {start.FileName}: {Marshal.GetPInvokeErrorMessage(fault.NativeErrorCode)}"
            );
        }
    }

    /// <summary>Asks first, since only a live launcher can end its ranks on other hosts.</summary>
    private static void End(Process process)
    {
        if (process.HasExited)
            return;
        bool asked = !OperatingSystem.IsWindows() && Kill(process.Id, Terminate) == 0;
        if (!asked || !process.WaitForExit(GraceMilliseconds))
            process.Kill(entireProcessTree: true);
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int process, int signal);
}
