using System.Runtime.InteropServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Mpi;

/// <summary>
/// A direct binding to Open MPI, whose handles are addresses of symbols and so cannot pass through MPI.NET.
/// </summary>
internal sealed unsafe class OpenMpiCommunicator : MpiCommunicator
{
    private const nint InPlace = 1;
    private const nint IgnoreStatus = 0;
    private const int Funneled = 1;

    private readonly nint _library;
    private readonly nint _world;
    private readonly nint _byte;
    private readonly nint _long;
    private readonly nint _double;
    private readonly nint[] _operations;
    private readonly delegate* unmanaged<nint, void*, int, nint, nint, nint, nint*, int> _allReduce;
    private readonly delegate* unmanaged<nint, int, nint, void*, int*, int*, nint, nint, nint*, int> _allGather;
    private readonly delegate* unmanaged<nint, int, nint, int, int, nint, nint*, int> _send;
    private readonly delegate* unmanaged<nint, int, nint, int, int, nint, nint*, int> _receive;
    private readonly delegate* unmanaged<nint*, int*, nint, int> _test;

    /// <param name="joined">A communicator to duplicate, or null to start MPI.</param>
    public OpenMpiCommunicator(nint library, nint? joined = null)
        : base(library)
    {
        _library = library;
        _byte = Symbol("ompi_mpi_byte");
        _long = Symbol("ompi_mpi_int64_t");
        _double = Symbol("ompi_mpi_double");
        _operations =
        [
            Symbol("ompi_mpi_op_sum"),
            Symbol("ompi_mpi_op_min"),
            Symbol("ompi_mpi_op_max"),
            Symbol("ompi_mpi_op_bor"),
        ];
        _allReduce = (delegate* unmanaged<nint, void*, int, nint, nint, nint, nint*, int>)Symbol("MPI_Iallreduce");
        _allGather = (delegate* unmanaged<nint, int, nint, void*, int*, int*, nint, nint, nint*, int>)Symbol(
            "MPI_Iallgatherv"
        );
        _send = (delegate* unmanaged<nint, int, nint, int, int, nint, nint*, int>)Symbol("MPI_Isend");
        _receive = (delegate* unmanaged<nint, int, nint, int, int, nint, nint*, int>)Symbol("MPI_Irecv");
        _test = (delegate* unmanaged<nint*, int*, nint, int>)Symbol("MPI_Test");

        int rank;
        int size;
        _world = joined is nint original ? Duplicate(original) : Initialise();
        Check(((delegate* unmanaged<nint, int*, int>)Symbol("MPI_Comm_rank"))(_world, &rank), "MPI_Comm_rank");
        Check(((delegate* unmanaged<nint, int*, int>)Symbol("MPI_Comm_size"))(_world, &size), "MPI_Comm_size");
        Rank = rank;
        Size = size;
    }

    public override string Library => "Open MPI";

    public override void Abort(int exitCode) =>
        Posix.Silently(() => _ = ((delegate* unmanaged<nint, int, int>)Symbol("MPI_Abort"))(_world, exitCode));

    public override void Dispose()
    {
        nint duplicate = _world;
        if (_world == Symbol("ompi_mpi_comm_world"))
            Check(((delegate* unmanaged<int>)Symbol("MPI_Finalize"))(), "MPI_Finalize");
        else
            Check(((delegate* unmanaged<nint*, int>)Symbol("MPI_Comm_free"))(&duplicate), "MPI_Comm_free");
    }

    protected override nint StartAllReduce(void* values, int count, bool integers, Reduction reduction)
    {
        nint request;
        Check(
            _allReduce(
                InPlace,
                values,
                count,
                integers ? _long : _double,
                _operations[(int)reduction],
                _world,
                &request
            ),
            "MPI_Iallreduce"
        );
        return request;
    }

    protected override nint StartAllGather(double* whole, int* counts, int* starts)
    {
        nint request;
        Check(_allGather(InPlace, 0, _double, whole, counts, starts, _double, _world, &request), "MPI_Iallgatherv");
        return request;
    }

    protected override nint StartMessage(nint address, int bytes, int peer, bool send)
    {
        nint request;
        Check(
            (send ? _send : _receive)(address, bytes, _byte, peer, 0, _world, &request),
            send ? "MPI_Isend" : "MPI_Irecv"
        );
        return request;
    }

    protected override bool Test(nint request)
    {
        int finished;
        Check(_test(&request, &finished, IgnoreStatus), "MPI_Test");
        return finished != 0;
    }

    private nint Initialise()
    {
        // Keeps MPI_Abort from printing a banner under our own message.
        Posix.SetDefault("OMPI_MCA_orte_execute_quiet", "1");
        int provided;
        Check(
            ((delegate* unmanaged<nint, nint, int, int*, int>)Symbol("MPI_Init_thread"))(0, 0, Funneled, &provided),
            "MPI_Init_thread"
        );
        return Symbol("ompi_mpi_comm_world");
    }

    private nint Duplicate(nint original)
    {
        nint duplicate;
        Check(((delegate* unmanaged<nint, nint*, int>)Symbol("MPI_Comm_dup"))(original, &duplicate), "MPI_Comm_dup");
        return duplicate;
    }

    private nint Symbol(string name) => NativeLibrary.GetExport(_library, name);
}
