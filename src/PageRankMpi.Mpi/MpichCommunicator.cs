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

    private readonly MPI.Environment? _environment;
    private readonly int _communicator = Unsafe.MPI_COMM_WORLD;
    private readonly delegate* unmanaged<nint, void*, int, int, int, int, int*, int> _allReduce;
    private readonly delegate* unmanaged<nint, int, int, void*, int*, int*, int, int, int*, int> _allGather;

    /// <param name="joined">A communicator to duplicate, or null to start MPI.</param>
    public MpichCommunicator(nint library, int? joined = null)
        : base(library)
    {
        Bind(library);
        _allReduce = (delegate* unmanaged<nint, void*, int, int, int, int, int*, int>)
            NativeLibrary.GetExport(library, "MPI_Iallreduce");
        _allGather = (delegate* unmanaged<nint, int, int, void*, int*, int*, int, int, int*, int>)
            NativeLibrary.GetExport(library, "MPI_Iallgatherv");

        string[]? arguments = null;
        if (joined is int original)
            Check(Unsafe.MPI_Comm_dup(original, out _communicator), "MPI_Comm_dup");
        else
            _environment = new MPI.Environment(ref arguments, Threading.Funneled);
        Check(Unsafe.MPI_Comm_rank(_communicator, out int rank), "MPI_Comm_rank");
        Check(Unsafe.MPI_Comm_size(_communicator, out int size), "MPI_Comm_size");
        Rank = rank;
        Size = size;
    }

    public override string Library => "MPICH";

    /// <summary>MPI.NET imports Microsoft's library by name; this one has the same ABI.</summary>
    public static void Bind(nint library)
    {
        try
        {
            NativeLibrary.SetDllImportResolver(typeof(Communicator).Assembly, (name, _, _) =>
                name.StartsWith("msmpi", StringComparison.OrdinalIgnoreCase) ? library : 0
            );
        }
        catch (InvalidOperationException)
        {
            // An assembly takes one resolver, and this one has it already, from here or from the host program.
        }
    }

    public override void Abort(int exitCode) => Posix.Silently(() => _ = Unsafe.MPI_Abort(_communicator, exitCode));

    public override void Dispose()
    {
        // MPI.NET never frees its datatypes, and MPICH would complain of that on the way out.
        int duplicate = _communicator;
        if (_environment is not null)
            Posix.Silently(_environment.Dispose);
        else
            Check(Unsafe.MPI_Comm_free(ref duplicate), "MPI_Comm_free");
    }

    protected override nint StartAllReduce(void* values, int count, bool integers, Reduction reduction)
    {
        int request;
        int operation = reduction switch
        {
            Reduction.Sum => Unsafe.MPI_SUM,
            Reduction.Min => Unsafe.MPI_MIN,
            Reduction.Max => Unsafe.MPI_MAX,
            _ => Unsafe.MPI_BOR,
        };
        int type = integers ? Unsafe.MPI_LONG_LONG : Unsafe.MPI_DOUBLE;
        Check(_allReduce(InPlace, values, count, type, operation, _communicator, &request), "MPI_Iallreduce");
        return request;
    }

    protected override nint StartAllGather(double* whole, int* counts, int* starts)
    {
        int request;
        Check(
            _allGather(
                InPlace,
                0,
                Unsafe.MPI_DOUBLE,
                whole,
                counts,
                starts,
                Unsafe.MPI_DOUBLE,
                _communicator,
                &request
            ),
            "MPI_Iallgatherv"
        );
        return request;
    }

    protected override nint StartMessage(nint address, int bytes, int peer, bool send)
    {
        int request;
        if (send)
            Check(Unsafe.MPI_Isend(address, bytes, Unsafe.MPI_BYTE, peer, 0, _communicator, out request), "MPI_Isend");
        else
            Check(Unsafe.MPI_Irecv(address, bytes, Unsafe.MPI_BYTE, peer, 0, _communicator, out request), "MPI_Irecv");
        return request;
    }

    protected override bool Test(nint request)
    {
        int handle = (int)request;
        Check(Unsafe.MPI_Test(ref handle, out int finished, out _), "MPI_Test");
        return finished != 0;
    }
}
