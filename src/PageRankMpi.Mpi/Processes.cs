using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

/// <summary>What Linux tells of this process and of those that started it. Elsewhere, nothing.</summary>
internal static class Processes
{
    /// <summary>How the names begin of the programs that start ranks, on mpiexec's host and on the others.</summary>
    private static readonly string[] Launchers =
    [
        "hydra_pmi_proxy",
        "pmi_proxy",
        "mpiexec",
        "mpirun",
        "mpispawn",
        "orte",
        "prte",
    ];

    private static readonly string[] Shells = ["sh", "bash", "dash", "zsh", "ksh", "csh", "tcsh", "fish"];

    /// <summary>The path of the nearest MPI launcher among this process's ancestors.</summary>
    public static string? Launcher()
    {
        for (string? id = ParentOf("self"); id is not (null or "0"); id = ParentOf(id))
        {
            string? program = ProgramOf(id);
            string name = Path.GetFileName(program) ?? "";
            if (name == "slurmstepd")
            {
                return null;
            }

            if (Launchers.Any(launcher => name.StartsWith(launcher, StringComparison.Ordinal)))
            {
                return program;
            }
        }

        return null;
    }

    /// <summary>Whether a process is a shell that was given no script and no command.</summary>
    public static bool IsInteractiveShell(int id)
    {
        string commandLine = string.Join('\n', HostFiles.Lines($"/proc/{id}/cmdline"));
        return commandLine.Split('\0', StringSplitOptions.RemoveEmptyEntries) is [string program, .. string[] options]
            && Shells.Contains(Path.GetFileName(program).TrimStart('-'))
            && options.All(option => option.StartsWith('-'));
    }

    /// <summary>The files in this process's memory whose names begin in a given way.</summary>
    public static IEnumerable<string> MappedFiles(string beginning) =>
        HostFiles
            .Lines("/proc/self/maps")
            .Where(line => line.Contains('/'))
            .Select(line => line[line.IndexOf('/')..])
            .Where(path => Path.GetFileName(path).StartsWith(beginning, StringComparison.Ordinal))
            .Distinct();

    private static string? ParentOf(string id) => HostFiles.Field($"/proc/{id}/status", "PPid");

    private static string? ProgramOf(string id)
    {
        try
        {
            return new FileInfo($"/proc/{id}/exe").LinkTarget;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
