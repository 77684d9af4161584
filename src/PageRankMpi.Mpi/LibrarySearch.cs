using System.Runtime.InteropServices;
using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

/// <summary>
/// Finds the MPI library that belongs to a launcher. It takes the file that the user names, or else looks beside the
/// launcher that started this process, beside the mpiexec on PATH, along LD_LIBRARY_PATH, and where the system keeps
/// its libraries.
/// </summary>
internal static class LibrarySearch
{
    public const string Variable = "PAGERANK_MPI_LIBRARY";

    private const string SystemPrefix = "/usr";

    /// <summary>The library that the user has named, if any.</summary>
    public static string? Chosen => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } name ? name : null;

    /// <summary>The first library that suits a family's launcher, or null with the reason why there is none.</summary>
    /// <param name="anyFamily">Whether the other family's will do, if this one's is not there.</param>
    public static MpiLibrary? Find(MpiFamily family, bool anyFamily, out string problem)
    {
        if (!OperatingSystem.IsLinux())
        {
            problem = "several processes run only on Linux";
            return null;
        }

        string[] names = Names(family);
        problem = $"none of {string.Join(", ", names)} could be loaded";
        if (Chosen is { } chosen)
        {
            return Load(chosen, family, anyFamily, out problem);
        }

        // A fault in the launcher's own library is reported, since another in its place would go unnoticed.
        if (Processes.Launcher() is { } launcher && FilesIn(FoldersBeside(launcher), names).FirstOrDefault() is { } own)
        {
            return Load(own, family, anyFamily, out problem);
        }

        foreach (string file in FilesIn(FoldersOfEnvironment(), names).Concat(names))
        {
            if (Load(file, family, anyFamily, out string reason) is { } library)
            {
                return library;
            }

            problem = Path.IsPathRooted(file) || Posix.Loaded(file) != 0 ? reason : problem;
        }

        return null;
    }

    /// <summary>The library that each family's launcher would get.</summary>
    public static IEnumerable<MpiLibrary> Installed() =>
        new[] { MpiFamily.Mpich, MpiFamily.OpenMpi }
            .Select(family => Find(family, anyFamily: false, out _))
            .OfType<MpiLibrary>();

    /// <summary>The library that this process has loaded and initialised already.</summary>
    public static MpiLibrary Started()
    {
        IEnumerable<string> files = Chosen is { } chosen ? [chosen] : Processes.MappedFiles("libmpi");
        foreach (string file in files)
        {
            nint handle = Posix.Loaded(file);
            if (handle != 0 && MpiLibrary.Identify(file, handle, out _) is { IsStarted: true } library)
            {
                return library;
            }
        }

        throw new InputException(
            "found no MPI library that has been initialised, expected one before Attach. "
                + $"If it has an unusual name, give its path in {Variable}"
        );
    }

    /// <summary>libmpi.so.0 is MVAPICH's. The standard ABI comes last, as MPI.NET cannot drive it.</summary>
    private static string[] Names(MpiFamily family) =>
        family == MpiFamily.OpenMpi
            ? ["libmpi.so.40", "libmpi.so", "libmpi_abi.so.1"]
            : ["libmpi.so.12", "libmpich.so.12", "libmpi.so.0", "libmpich.so", "libmpi.so", "libmpi_abi.so.1"];

    private static MpiLibrary? Load(string file, MpiFamily family, bool anyFamily, out string problem)
    {
        nint handle = Posix.LoadPrivately(file, out string reason);
        if (handle == 0)
        {
            problem = $"{file} could not be loaded ({reason})";
            return null;
        }

        MpiLibrary? library = MpiLibrary.Identify(file, handle, out problem);
        if (library is null || anyFamily || library.Family == family)
        {
            return library;
        }

        problem = $"{file} is {MpiLibrary.Title(library.Family)}'s library, with which each process would work alone";
        return null;
    }

    private static IEnumerable<string> FilesIn(IEnumerable<string> folders, string[] names) =>
        folders
            .SelectMany(folder => names.Select(name => Path.GetFullPath(Path.Join(folder, name))))
            .Where(File.Exists);

    /// <summary>Where an installation keeps its libraries, given a program in its bin folder.</summary>
    private static string[] FoldersBeside(string program)
    {
        string processor = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "aarch64" : "x86_64";
        string[] folders = [$"lib/{processor}-linux-gnu", "lib64", "lib", "lib/release"];
        return Array.ConvertAll(folders, folder => Path.Join(PrefixOf(program), folder));
    }

    /// <summary>For srun, which has no MPI of its own: the one that a module or a conda environment has set.</summary>
    private static IEnumerable<string> FoldersOfEnvironment()
    {
        string? mpiexec = FilesIn(PathList("PATH"), ["mpiexec"]).FirstOrDefault();
        if (mpiexec is not null)
        {
            mpiexec = File.ResolveLinkTarget(mpiexec, returnFinalTarget: true)?.FullName ?? mpiexec;
        }

        // The system's own mpiexec is always on PATH, and so shows no choice.
        string[] beside = mpiexec is null || PrefixOf(mpiexec) is SystemPrefix or "/" ? [] : FoldersBeside(mpiexec);
        return beside.Concat(PathList("LD_LIBRARY_PATH"));
    }

    private static string? PrefixOf(string program) => Path.GetDirectoryName(Path.GetDirectoryName(program));

    private static string[] PathList(string variable) =>
        Environment.GetEnvironmentVariable(variable)?.Split(':', StringSplitOptions.RemoveEmptyEntries) ?? [];
}
