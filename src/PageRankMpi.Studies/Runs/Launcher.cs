using PageRankMpi.Formats.Files;

namespace PageRankMpi.Studies.Runs;

/// <summary>
/// Starts this program on a number of ranks: by mpiexec, on the hosts of a hostfile, or by srun within a Slurm job.
/// </summary>
/// <param name="Words">The launcher and its flags, or none if there is no MPI.</param>
/// <param name="Hosts">Where the ranks go, or empty for this host.</param>
internal sealed record Launcher(string[] Words, string Hosts = "")
{
    /// <summary>What a run needs to start this program again.</summary>
    public static string[] Self =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
            : [Environment.ProcessPath!];

    public bool HasMpi => Words.Length > 0;

    /// <param name="mpiexec">A launcher to use in place of mpiexec, perhaps with flags.</param>
    public static Launcher Find(string? mpiexec, string? hostfile)
    {
        if (mpiexec is null && hostfile is null && Environment.GetEnvironmentVariable("SLURM_JOB_ID") is not null)
        {
            return new Launcher(
                ["srun", $"--mpi={Environment.GetEnvironmentVariable("PAGERANK_PMI") ?? "pmi2"}", "--kill-on-bad-exit"],
                "Slurm's hosts"
            );
        }

        string hosts = hostfile is null ? "" : HostsIn(hostfile);
        string version;
        string[] words = mpiexec?.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, ..] given
            ? given
            : ["mpiexec"];
        try
        {
            version = Child.Run([words[0], "--version"], TimeSpan.FromSeconds(30), CancellationToken.None);
        }
        catch (TrialException fault)
        {
            return mpiexec is null && hostfile is null
                ? new Launcher([])
                : throw new InputException($"{words[0]} --version failed, so it is no launcher: {fault.Message}");
        }

        bool open =
            version.Contains("OpenRTE", StringComparison.Ordinal)
            || version.Contains("Open MPI", StringComparison.Ordinal);
        List<string> launch = [.. words];
        if (open)
            launch.Add("--oversubscribe");
        if (open && Environment.GetEnvironmentVariable("DOTNET_ROOT") is not null)
            launch.AddRange("-x", "DOTNET_ROOT");
        if (hostfile is not null)
            launch.AddRange(open ? "--hostfile" : "-f", Path.GetFullPath(hostfile));
        return new Launcher([.. launch], hosts);
    }

    /// <summary>Where a run of so many ranks takes place, for a trial's name.</summary>
    public string Place(int ranks)
    {
        string launcher = Path.GetFileName(Words.FirstOrDefault() ?? "mpiexec");
        string where = Hosts.Length > 0 ? $" on {Hosts}" : "";
        return Launches(ranks) ? $" [{ranks} by {launcher}{where}]" : "";
    }

    public string[] Command(int ranks, IEnumerable<string> arguments)
    {
        if (!Launches(ranks))
            return [.. Self, .. arguments];
        bool beyondAllocation =
            Words[0] == "srun"
            && int.TryParse(Environment.GetEnvironmentVariable("SLURM_NTASKS"), out int tasks)
            && ranks > tasks;
        return
        [
            .. Words,
            .. beyondAllocation ? ["--overcommit"] : (string[])[],
            "-n",
            $"{ranks}",
            .. Self,
            .. arguments,
        ];
    }

    private static string HostsIn(string hostfile)
    {
        try
        {
            string[] hosts =
            [
                .. File.ReadLines(hostfile).Select(line => line.Split('#')[0].Trim()).Where(line => line.Length > 0),
            ];
            return hosts.Length > 0
                ? string.Join(", ", hosts)
                : throw new InputException($"{hostfile}: found no host, expected one a line");
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            throw new InputException($"cannot read {hostfile}: {FileNames.Reason(fault, hostfile)}");
        }
    }

    /// <summary>
    /// On a cluster a serial run is launched too, or a login node would be compared with compute nodes.
    /// </summary>
    private bool Launches(int ranks) => ranks > 1 || Hosts.Length > 0;
}
