using System.Runtime.InteropServices;
using MPI;
using PageRankMpi.Distribution;

namespace PageRankMpi.Mpi;

/// <summary>
/// The values that a C program would take from a library's mpi.h. Handles are held at the width of a pointer. MPICH's
/// have 32 bits, which a little-endian 64-bit processor passes and stores in the low half of the same place.
/// </summary>
internal sealed record MpiAbi
{
    /// <summary>MPICH, Intel MPI, MVAPICH and Cray MPICH. This is the one ABI that MPI.NET speaks.</summary>
    public static readonly MpiAbi Mpich = new()
    {
        World = Unsafe.MPI_COMM_WORLD,
        Byte = Unsafe.MPI_BYTE,
        Integer = Unsafe.MPI_LONG_LONG,
        Real = Unsafe.MPI_DOUBLE,
        Operations = [Unsafe.MPI_SUM, Unsafe.MPI_MIN, Unsafe.MPI_MAX, Unsafe.MPI_BOR],
        NoInfo = 0x1c000000,
        ErrorsReturn = 0x54000001,
        InPlace = -1,
        IgnoreStatus = 1,
        Funneled = 1,
        SplitByHost = 1,
    };

    /// <summary>Version 1 of the ABI that the MPI 5 standard defines for every implementation.</summary>
    public static readonly MpiAbi Standard = new()
    {
        World = 0x101,
        Byte = 0x247,
        Integer = 0x258,
        Real = 0x214,
        Operations = [0x21, 0x22, 0x23, 0x29],
        NoInfo = 0x130,
        ErrorsReturn = 0x143,
        InPlace = 1,
        IgnoreStatus = 0,
        Funneled = 1024,
        SplitByHost = 221,
    };

    public required nint World { get; init; }

    public required nint Byte { get; init; }

    /// <summary>The type of a 64-bit integer.</summary>
    public required nint Integer { get; init; }

    /// <summary>The type of a double.</summary>
    public required nint Real { get; init; }

    /// <summary>In the order of <see cref="Reduction"/>.</summary>
    public required nint[] Operations { get; init; }

    public required nint NoInfo { get; init; }

    public required nint ErrorsReturn { get; init; }

    public required nint InPlace { get; init; }

    public required nint IgnoreStatus { get; init; }

    public required int Funneled { get; init; }

    /// <summary>MPI_COMM_TYPE_SHARED.</summary>
    public required int SplitByHost { get; init; }

    /// <summary>
    /// The ABI of a loaded library, or null if it is none of the three. A wrong guess would end in a segmentation
    /// fault, so each is known by a mark of its own, and none is the default.
    /// </summary>
    public static MpiAbi? Of(nint library)
    {
        // MPICH's mpi.h defines MPI_DUP_FN as this symbol, so every library with its ABI exports it.
        if (NativeLibrary.TryGetExport(library, "MPIR_Dup_fn", out _))
        {
            return Mpich;
        }

        if (StandardVersion(library) == 1)
        {
            return Standard;
        }

        return NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _) ? OfOpenMpi(library) : null;
    }

    private static unsafe int StandardVersion(nint library)
    {
        if (!NativeLibrary.TryGetExport(library, "MPI_Abi_get_version", out nint getVersion))
        {
            return -1;
        }

        int major = -1;
        int minor;
        _ = ((delegate* unmanaged<int*, int*, int>)getVersion)(&major, &minor);
        return major;
    }

    /// <summary>Open MPI's handles are the addresses of its symbols.</summary>
    private static MpiAbi OfOpenMpi(nint library)
    {
        return new MpiAbi
        {
            World = Handle("comm_world"),
            Byte = Handle("byte"),
            Integer = Handle("int64_t"),
            Real = Handle("double"),
            Operations = [Handle("op_sum"), Handle("op_min"), Handle("op_max"), Handle("op_bor")],
            NoInfo = Handle("info_null"),
            ErrorsReturn = Handle("errors_return"),
            InPlace = 1,
            IgnoreStatus = 0,
            Funneled = 1,
            SplitByHost = 0,
        };

        nint Handle(string name) => NativeLibrary.GetExport(library, $"ompi_mpi_{name}");
    }
}
