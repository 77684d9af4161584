using PageRankMpi.Distribution;
using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

internal enum MpiFamily
{
    None,
    Mpich,
    OpenMpi,
}

/// <summary>
/// How this process was started, as its launcher's environment tells. Under the wrong library each
/// process would take itself for a whole job, so the launcher decides the library and checks its size.
/// </summary>
/// <param name="Evidence">The variable that shows the launcher.</param>
internal sealed record Launch(MpiFamily Family, int Rank, int Size, string Evidence)
{
    public static Launch Detect(Func<string, string?> environment)
    {
        if (Number("OMPI_COMM_WORLD_SIZE") is int openSize)
            return new Launch(MpiFamily.OpenMpi, Number("OMPI_COMM_WORLD_RANK") ?? 0, openSize, "OMPI_COMM_WORLD_SIZE");
        if (Number("PMI_SIZE") is int mpichSize)
            return new Launch(MpiFamily.Mpich, Number("PMI_RANK") ?? 0, mpichSize, "PMI_SIZE");

        // Only srun sets this. A batch script has SLURM_NTASKS too, yet is a single process.
        if (Number("SLURM_STEP_NUM_TASKS") is int tasks)
        {
            MpiFamily family = Number("PMIX_RANK") is null ? MpiFamily.None : MpiFamily.OpenMpi;
            return new Launch(family, Number("SLURM_PROCID") ?? 0, tasks, "SLURM_STEP_NUM_TASKS");
        }

        // Launchers that give a rank and no size: a bare PMIx server, and MPICH's mpiexec -pmi-port.
        if (Number("PMIX_RANK") is int pmixRank)
            return new Launch(MpiFamily.OpenMpi, pmixRank, 0, "PMIX_RANK");
        if (Number("PMI_ID") is int portRank)
            return new Launch(MpiFamily.Mpich, portRank, 0, "PMI_ID");
        return new Launch(MpiFamily.None, 0, 1, "");

        int? Number(string name) => int.TryParse(environment(name), out int value) && value >= 0 ? value : null;
    }

    /// <summary>Joins the job. A job of one rank loads no MPI.</summary>
    public ICommunicator Connect()
    {
        if (Size == 1)
            return new SingleProcess();
        if (Family == MpiFamily.None && MpiLibrary.Chosen is null)
        {
            throw new InputException(
                $"srun started {Size} tasks with no MPI wiring, so each would rank the graph alone. "
                    + "Use srun --mpi=pmi2 (MPICH), srun --mpi=pmix (Open MPI), or mpiexec"
            );
        }

        (nint library, MpiFamily family) = Load();
        ICommunicator world =
            family == MpiFamily.OpenMpi ? new OpenMpiCommunicator(library) : new MpichCommunicator(library);
        if (Size == 0 ? world.Size > 1 || Rank == 0 : world.Size == Size)
            return world;
        throw new InputException(
            $"the launcher started {(Size == 0 ? "several" : Size)} ranks ({Evidence}), "
                + $"but {world.Library} sees a job of {world.Size}, "
                + "so each would rank the graph alone. Use the mpiexec that belongs to this library, "
                + $"or set {MpiLibrary.Variable}"
        );
    }

    /// <summary>The library for a program that starts MPI.NET by itself, with a launcher or without.</summary>
    public nint LoadForMpiNet() =>
        Family != MpiFamily.OpenMpi
        && (this with { Family = MpiFamily.Mpich }).Load() is (nint library, MpiFamily.Mpich)
            ? library
            : throw new InputException(
                "found Open MPI, which MPI.NET cannot drive, expected MPICH or a library with its ABI. "
                    + "MpiRanker.Start works with both"
            );

    private (nint Library, MpiFamily Family) Load()
    {
        string[] names = MpiLibrary.Names(Family);
        string launcher = Family == MpiFamily.None ? "srun" : Title(Family);
        string problem = $"none of {string.Join(", ", names)} could be loaded";
        foreach (string name in names)
        {
            nint library = Posix.LoadGlobally(name);
            MpiFamily family = MpiLibrary.FamilyOf(library);
            if (family == MpiFamily.None)
                continue;

            // Slurm's wiring serves either family; an mpiexec serves its own.
            if (family == Family || Evidence is "SLURM_STEP_NUM_TASKS" or "PMIX_RANK")
                return (library, family);
            problem = $"{name} is {Title(family)}'s library, with which each rank would rank the graph alone";
        }

        throw new InputException(
            $"{(Evidence == "" ? $"{launcher} is needed" : $"this job was started by {launcher} ({Evidence} is set)")}, "
                + $"but {problem}. "
                + $"Install that MPI's library, or give its path in {MpiLibrary.Variable}"
        );
    }

    private static string Title(MpiFamily family) => family == MpiFamily.OpenMpi ? "Open MPI" : "MPICH";
}
