using PageRankMpi.Distribution;
using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

/// <summary>
/// How this process was started, as its launcher's environment tells. Under the wrong library each process would take
/// itself for a whole job, so the launcher decides the library and checks its size.
/// </summary>
/// <param name="Family">None if there is no launcher, or if it offers MPI no way to connect.</param>
/// <param name="Size">Null if the launcher does not tell.</param>
/// <param name="Evidence">The variable that shows the launcher.</param>
internal sealed record Launch(MpiFamily Family, int Rank, int? Size, string Evidence)
{
    private const string SlurmSize = "SLURM_STEP_NUM_TASKS";
    private const string SlurmRank = "SLURM_PROCID";
    private const string PortRank = "PMI_ID";
    private const string PmixRank = "PMIX_RANK";

    private static readonly Launch Alone = new(MpiFamily.None, 0, 1, "");

    /// <summary>The variables in which launchers give a rank and a size.</summary>
    private static readonly (MpiFamily Family, string Rank, string? Size)[] Launchers =
    [
        (MpiFamily.OpenMpi, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        (MpiFamily.Mpich, "PMI_RANK", "PMI_SIZE"), // Hydra, and srun --mpi=pmi2
        (MpiFamily.Mpich, "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"), // MVAPICH's mpirun_rsh
        (MpiFamily.Mpich, PortRank, null), // Hydra with -pmi-port
    ];

    /// <summary>The ranks that the launcher has started on this host, where it tells.</summary>
    private int RanksHere { get; init; }

    /// <summary>Whether the launcher can connect a library of either family, as Slurm and PMIx servers can.</summary>
    private bool ServesBoth => Evidence is SlurmSize or SlurmRank or PmixRank;

    public static Launch Detect()
    {
        // In the shell of srun --pty, the variables of Slurm's step describe the shell and not a job of ours.
        bool typedIntoSlurmsShell =
            Environment.GetEnvironmentVariable("SLURM_PTY_PORT") is not null
            && int.TryParse(Environment.GetEnvironmentVariable("SLURM_TASK_PID"), out int task)
            && Processes.IsInteractiveShell(task)
            && Processes.Launcher() is null;
        return typedIntoSlurmsShell ? Alone : Detect(Environment.GetEnvironmentVariable);
    }

    /// <summary>
    /// Launchers nest, and the inner one leaves the outer one's variables in place. So any launcher that may have
    /// started several ranks outweighs one that started a single rank. Slurm counts only where no mpiexec does, since
    /// an mpiexec starts its own helpers as Slurm's tasks.
    /// </summary>
    public static Launch Detect(Func<string, string?> environment)
    {
        List<Launch> launches = [.. Launchers.Select(Read).OfType<Launch>()];

        // Hydra's -pmi-port within a step of srun --mpi=pmi2, whose own connection is not meant for us.
        if (Number(PortRank) is not null && environment("PMI_JOBID") is not null)
        {
            launches.RemoveAll(launch => launch.Evidence is "PMI_RANK" or "PMI_SIZE");
        }

        // Open MPI and Slurm set PMIx's rank too, and have told more than it does.
        bool hasPmix = Number(PmixRank) is not null;
        bool slurmsPmix = environment("PMIX_NAMESPACE")?.StartsWith("slurm", StringComparison.Ordinal)
            ?? Number(SlurmSize) > 1;
        if (hasPmix && !slurmsPmix && launches.All(launch => launch.Family != MpiFamily.OpenMpi))
        {
            launches.Add(Read((MpiFamily.OpenMpi, PmixRank, null))!);
        }

        // A batch script has the rank 0 too, yet is a single process. Only srun sets the size of a step.
        if (launches.Count == 0 && (Number(SlurmSize) is not null || Number(SlurmRank) > 0 || hasPmix))
        {
            MpiFamily wiring = hasPmix ? MpiFamily.OpenMpi : MpiFamily.None;
            launches.Add(Read((wiring, SlurmRank, SlurmSize)) ?? Read((wiring, PmixRank, null))!);
        }

        return launches.Find(launch => launch.Size != 1) ?? launches.FirstOrDefault() ?? Alone;

        Launch? Read((MpiFamily Family, string Rank, string? Size) variables)
        {
            int? rank = Number(variables.Rank);
            int? size = Number(variables.Size);
            if (size > (rank ?? 0))
            {
                return new Launch(variables.Family, rank ?? 0, size, variables.Size!);
            }

            int ranksHere = Number("MPI_LOCALNRANKS") ?? Number("OMPI_COMM_WORLD_LOCAL_SIZE") ?? 0;
            return rank is int known
                ? new Launch(variables.Family, known, null, variables.Rank) { RanksHere = ranksHere }
                : null;
        }

        int? Number(string? name) =>
            name is not null && int.TryParse(environment(name), out int value) && value >= 0 ? value : null;
    }

    /// <summary>Joins the job. A job of one rank loads no MPI.</summary>
    public ICommunicator Connect()
    {
        if (Size == 1)
        {
            return new SingleProcess();
        }

        string started = Size is int size ? $"{size}" : "several";
        if (!OperatingSystem.IsLinux())
        {
            throw new InputException(
                $"the launcher started {started} processes ({Evidence}), but MPI jobs run only on Linux. "
                    + "Start one process, which uses all cores"
            );
        }

        if (Family == MpiFamily.None && LibrarySearch.Chosen is null)
        {
            throw new InputException(
                $"srun started {started} tasks with no MPI wiring, so each would rank the graph alone. "
                    + "Use srun --mpi=pmi2 (MPICH), srun --mpi=pmix (Open MPI), or mpiexec"
            );
        }

        if (Evidence == PortRank)
        {
            // MPICH would prefer an outer launcher's connection to the port.
            Array.ForEach(["PMI_FD", "PMI_RANK", "PMI_SIZE"], Posix.Unset);
        }

        MpiCommunicator world = Load().Start();
        if (Size is null ? world.Size >= Math.Max(Rank + 1, RanksHere) : world.Size == Size)
        {
            return world;
        }

        throw new InputException(
            $"the launcher started {started} processes ({Evidence}), but {world.Version} sees a job of {world.Size}, "
                + "so each would rank the graph alone. Use the mpiexec that belongs to this library, "
                + $"or set {LibrarySearch.Variable}"
        );
    }

    /// <summary>The library for a program that starts MPI.NET by itself, with a launcher or without.</summary>
    public MpiLibrary LoadForMpiNet()
    {
        MpiLibrary? library = Family == MpiFamily.OpenMpi ? null : (this with { Family = MpiFamily.Mpich }).Load();
        if (library?.Abi != MpiAbi.Mpich)
        {
            throw new InputException(
                $"found {library?.Version ?? "Open MPI"}, which MPI.NET cannot drive, "
                    + "expected MPICH or a library with its ABI. MpiRanker.Start works with both"
            );
        }

        Posix.MakeGlobal(library.File);
        return library;
    }

    private MpiLibrary Load()
    {
        if (LibrarySearch.Find(Family, ServesBoth, out string problem) is { } library)
        {
            return library;
        }

        string launcher = Family == MpiFamily.None ? "srun" : MpiLibrary.Title(Family);
        string need =
            Evidence == "" ? $"{launcher} is needed" : $"this job was started by {launcher} ({Evidence} is set)";
        throw new InputException(
            $"{need}, but {problem}. Install that MPI's library, or give its path in {LibrarySearch.Variable}"
        );
    }
}
