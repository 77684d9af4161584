using System.Runtime.InteropServices;
using MPI;
using PageRankMpi.Distribution;

namespace PageRankMpi.Mpi;

/// <summary>
/// MPI.NET over any library with MPICH's ABI: MPICH, Intel MPI, MVAPICH and Cray MPICH. MPI.NET predates
/// the nonblocking collectives, so those two are called directly, with its handles.
/// </summary>
internal sealed unsafe class MpichCommunicator : MpiCommunicator
{
    private const nint InPlace = -1;

    private readonly MPI.Environment _environment;
    private readonly delegate* unmanaged<nint, void*, int, int, int, int, int*, int> _allReduce;
    private readonly delegate* unmanaged<nint, int, int, void*, int*, int*, int, int, int*, int> _allGather;

    public MpichCommunicator(nint library)
    {
        // MPI.NET imports Microsoft's library by name; it has the same ABI.
        NativeLibrary.SetDllImportResolver(
            typeof(Communicator).Assembly,
            (name, _, _) => name.StartsWith("msmpi", StringComparison.OrdinalIgnoreCase) ? library : 0);
        _allReduce = (delegate* unmanaged<nint, void*, int, int, int, int, int*, int>)NativeLibrary.GetExport(library, "MPI_Iallreduce");
        _allGather = (delegate* unmanaged<nint, int, int, void*, int*, int*, int, int, int*, int>)NativeLibrary.GetExport(library, "MPI_Iallgatherv");

        string[]? arguments = null;
        _environment = new MPI.Environment(ref arguments, Threading.Funneled);
        Rank = Communicator.world.Rank;
        Size = Communicator.world.Size;
    }

    public override string Library => "MPICH";

    public override void Abort(int exitCode)
    {
        Posix.SilenceStandardError();
        Communicator.world.Abort(exitCode);
    }

    public override void Dispose()
    {
        // MPI.NET never frees its datatypes, and MPICH would complain of that on the way out.
        Posix.SilenceStandardError();
        _environment.Dispose();
    }

    protected override nint StartAllReduce(void* values, int count, bool integers, Reduction reduction)
    {
        int request, operation = reduction switch
        {
            Reduction.Sum => Unsafe.MPI_SUM,
            Reduction.Min => Unsafe.MPI_MIN,
            Reduction.Max => Unsafe.MPI_MAX,
            _ => Unsafe.MPI_BOR,
        };
        int type = integers ? Unsafe.MPI_LONG_LONG : Unsafe.MPI_DOUBLE;
        Check(_allReduce(InPlace, values, count, type, operation, Unsafe.MPI_COMM_WORLD, &request), "MPI_Iallreduce");
        return request;
    }

    protected override nint StartAllGather(double* whole, int* counts, int* starts)
    {
        int request;
        Check(_allGather(InPlace, 0, Unsafe.MPI_DOUBLE, whole, counts, starts, Unsafe.MPI_DOUBLE, Unsafe.MPI_COMM_WORLD, &request), "MPI_Iallgatherv");
        return request;
    }

    protected override nint StartMessage(nint address, int bytes, int peer, bool send)
    {
        int request;
        if (send)
            Check(Unsafe.MPI_Isend(address, bytes, Unsafe.MPI_BYTE, peer, 0, Unsafe.MPI_COMM_WORLD, out request), "MPI_Isend");
        else
            Check(Unsafe.MPI_Irecv(address, bytes, Unsafe.MPI_BYTE, peer, 0, Unsafe.MPI_COMM_WORLD, out request), "MPI_Irecv");
        return request;
    }

    protected override bool Test(nint request)
    {
        int handle = (int)request;
        Check(Unsafe.MPI_Test(ref handle, out int finished, out _), "MPI_Test");
        return finished != 0;
    }
}
