using System.Runtime.InteropServices;
using MPI;

namespace PageRankMpi.Mpi;

/// <summary>
/// MPI.NET over any library with MPICH's ABI. It predates MPI 3, so the nonblocking collectives and the shared windows
/// remain direct calls, with its handles.
/// </summary>
internal sealed class MpiNetCalls : MpiCalls
{
    private Action? _endEnvironment;

    public MpiNetCalls(MpiLibrary library)
        : base(library) => Bind(library);

    /// <summary>MPI.NET imports Microsoft's library by name; this one has the same ABI.</summary>
    public static void Bind(MpiLibrary library)
    {
        try
        {
            NativeLibrary.SetDllImportResolver(typeof(Communicator).Assembly, (name, _, _) =>
                name.StartsWith("msmpi", StringComparison.OrdinalIgnoreCase) ? library.Handle : 0
            );
        }
        catch (InvalidOperationException)
        {
            // An assembly takes one resolver, and this one has it already, from here or from the host program.
        }
    }

    public override void Initialise()
    {
        string[]? arguments = null;
        _endEnvironment = new MPI.Environment(ref arguments, Threading.Funneled).Dispose;
    }

    /// <summary>MPI.NET never frees its datatypes, and MPICH would complain of that on the way out.</summary>
    public override void Finalise() => Posix.Silently(_endEnvironment!);

    public override void Abort(nint communicator, int exitCode) => _ = Unsafe.MPI_Abort((int)communicator, exitCode);

    public override int RankIn(nint communicator)
    {
        Check(Unsafe.MPI_Comm_rank((int)communicator, out int rank), "MPI_Comm_rank");
        return rank;
    }

    public override int SizeOf(nint communicator)
    {
        Check(Unsafe.MPI_Comm_size((int)communicator, out int size), "MPI_Comm_size");
        return size;
    }

    public override nint Duplicate(nint communicator)
    {
        Check(Unsafe.MPI_Comm_dup((int)communicator, out int duplicate), "MPI_Comm_dup");
        return duplicate;
    }

    public override void FreeCommunicator(nint communicator)
    {
        int handle = (int)communicator;
        Check(Unsafe.MPI_Comm_free(ref handle), "MPI_Comm_free");
    }

    public override nint StartMessage(nint communicator, nint address, int bytes, int peer, bool send)
    {
        int request;
        int status = send
            ? Unsafe.MPI_Isend(address, bytes, Unsafe.MPI_BYTE, peer, 0, (int)communicator, out request)
            : Unsafe.MPI_Irecv(address, bytes, Unsafe.MPI_BYTE, peer, 0, (int)communicator, out request);
        Check(status, send ? "MPI_Isend" : "MPI_Irecv");
        return request;
    }

    public override bool Test(nint request)
    {
        int handle = (int)request;
        Check(Unsafe.MPI_Test(ref handle, out int finished, out _), "MPI_Test");
        return finished != 0;
    }
}
