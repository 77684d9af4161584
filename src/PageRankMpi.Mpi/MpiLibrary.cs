using System.Runtime.InteropServices;
using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

/// <summary>What can be learnt of an MPI library without starting it.</summary>
internal static class MpiLibrary
{
    public const string Variable = "PAGERANK_MPI_LIBRARY";

    /// <summary>The library that the user has named, if any.</summary>
    public static string? Chosen => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } name ? name : null;

    /// <summary>The files to try for a family, in order.</summary>
    public static string[] Names(MpiFamily family) =>
        Chosen is { } name ? [name]
        : family == MpiFamily.OpenMpi ? ["libmpi.so.40", "libmpi.so"]
        : ["libmpi.so.12", "libmpich.so.12", "libmpich.so", "libmpi.so"];

    /// <summary>None if it is no MPI-3 library.</summary>
    public static MpiFamily FamilyOf(nint library) =>
        library == 0 || !NativeLibrary.TryGetExport(library, "MPI_Iallreduce", out _) ? MpiFamily.None
        : NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _) ? MpiFamily.OpenMpi
        : MpiFamily.Mpich;

    /// <summary>The library's own name and version, such as MPICH 4.0.2.</summary>
    public static unsafe string VersionOf(nint library)
    {
        const int LongestVersion = 8192;
        byte* text = stackalloc byte[LongestVersion + 1];
        int length;
        _ = ((delegate* unmanaged<byte*, int*, int>)NativeLibrary.GetExport(library, "MPI_Get_library_version"))(
            text,
            &length
        );
        string first = Marshal.PtrToStringUTF8((nint)text)!.Split('\n', ',')[0];
        return string.Join(
            ' ',
            first.Split([' ', '\t', ':'], StringSplitOptions.RemoveEmptyEntries).Where(word => word != "Version")
        );
    }

    /// <summary>The library that this process has loaded and initialised already.</summary>
    public static unsafe nint Started()
    {
        foreach (
            nint library in Names(MpiFamily.Mpich)
                .Concat(Names(MpiFamily.OpenMpi))
                .Select(Posix.Loaded)
                .Where(library => FamilyOf(library) != MpiFamily.None)
        )
        {
            int started;
            if (
                ((delegate* unmanaged<int*, int>)NativeLibrary.GetExport(library, "MPI_Initialized"))(&started) == 0
                && started != 0
            )
            {
                return library;
            }
        }

        throw new InputException(
            "found no MPI library that has been initialised, expected one before Attach. "
                + $"If it has an unusual name, give its path in {Variable}"
        );
    }

    /// <summary>The library that each family's launcher would get.</summary>
    public static IEnumerable<string> Installed()
    {
        foreach (MpiFamily family in (MpiFamily[])[MpiFamily.Mpich, MpiFamily.OpenMpi])
        {
            foreach (string name in Names(family))
            {
                if (NativeLibrary.TryLoad(name, out nint library) && FamilyOf(library) == family)
                {
                    yield return $"{VersionOf(library)} ({name})";
                    break;
                }
            }
        }
    }
}
