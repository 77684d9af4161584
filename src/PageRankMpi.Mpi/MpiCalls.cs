using PageRankMpi.Distribution;

namespace PageRankMpi.Mpi;

/// <summary>The MPI functions that we use, called directly, under any ABI.</summary>
internal unsafe class MpiCalls(MpiLibrary library)
{
    private readonly MpiAbi _abi = library.Abi;
    private readonly nint _allReduce = library["MPI_Iallreduce"];
    private readonly nint _allGather = library["MPI_Iallgatherv"];
    private readonly nint _send = library["MPI_Isend"];
    private readonly nint _receive = library["MPI_Irecv"];
    private readonly nint _probe = library["MPI_Iprobe"];
    private readonly nint _test = library["MPI_Test"];

    public MpiLibrary Library => library;

    public virtual void Initialise()
    {
        int provided;
        var initialise = (delegate* unmanaged<nint, nint, int, int*, int>)library["MPI_Init_thread"];
        Check(initialise(0, 0, _abi.Funneled, &provided), "MPI_Init_thread");
    }

    public virtual void Finalise() => Check(((delegate* unmanaged<int>)library["MPI_Finalize"])(), "MPI_Finalize");

    public virtual void Abort(nint communicator, int exitCode) =>
        _ = ((delegate* unmanaged<nint, int, int>)library["MPI_Abort"])(communicator, exitCode);

    public virtual int RankIn(nint communicator) => (int)Ask("MPI_Comm_rank", communicator);

    public virtual int SizeOf(nint communicator) => (int)Ask("MPI_Comm_size", communicator);

    public virtual nint Duplicate(nint communicator) => Ask("MPI_Comm_dup", communicator);

    public virtual void FreeCommunicator(nint communicator) => Free("MPI_Comm_free", communicator);

    /// <summary>Returns the request, as do the other calls that start an operation.</summary>
    public virtual nint StartMessage(nint communicator, nint address, int bytes, int peer, bool send)
    {
        nint request = 0;
        var start = (delegate* unmanaged<nint, int, nint, int, int, nint, nint*, int>)(send ? _send : _receive);
        Check(start(address, bytes, _abi.Byte, peer, 0, communicator, &request), send ? "MPI_Isend" : "MPI_Irecv");
        return request;
    }

    /// <summary>Lets MPI make progress, and tells whether a request has finished. If so, it is gone.</summary>
    public virtual bool Test(nint request)
    {
        int finished;
        var test = (delegate* unmanaged<nint*, int*, nint, int>)_test;
        Check(test(&request, &finished, _abi.IgnoreStatus), "MPI_Test");
        return finished != 0;
    }

    /// <summary>
    /// Lets MPI make progress when there is no request to test, by looking for a tag that nobody sends.
    /// </summary>
    public void Progress(nint communicator)
    {
        const int UnusedTag = 1;
        int found;
        var probe = (delegate* unmanaged<int, int, nint, int*, nint, int>)_probe;
        Check(probe(0, UnusedTag, communicator, &found, _abi.IgnoreStatus), "MPI_Iprobe");
    }

    public nint StartAllReduce(nint communicator, void* values, int count, bool integers, Reduction reduction)
    {
        nint request = 0;
        nint type = integers ? _abi.Integer : _abi.Real;
        nint operation = _abi.Operations[(int)reduction];
        var start = (delegate* unmanaged<nint, void*, int, nint, nint, nint, nint*, int>)_allReduce;
        Check(start(_abi.InPlace, values, count, type, operation, communicator, &request), "MPI_Iallreduce");
        return request;
    }

    public nint StartAllGather(nint communicator, double* whole, int* counts, int* starts)
    {
        nint request = 0;
        var start = (delegate* unmanaged<nint, int, nint, void*, int*, int*, nint, nint, nint*, int>)_allGather;
        int status = start(_abi.InPlace, 0, _abi.Real, whole, counts, starts, _abi.Real, communicator, &request);
        Check(status, "MPI_Iallgatherv");
        return request;
    }

    /// <summary>The ranks of this host, in their order. A call on it that fails returns, and ends no job.</summary>
    public nint SplitByHost(nint communicator)
    {
        nint host = 0;
        var split = (delegate* unmanaged<nint, int, int, nint, nint*, int>)library["MPI_Comm_split_type"];
        Check(split(communicator, _abi.SplitByHost, 0, _abi.NoInfo, &host), "MPI_Comm_split_type");
        var setHandler = (delegate* unmanaged<nint, nint, int>)library["MPI_Comm_set_errhandler"];
        Check(setHandler(host, _abi.ErrorsReturn), "MPI_Comm_set_errhandler");
        return host;
    }

    /// <summary>A window to which this rank contributes so many bytes, or null if MPI refuses.</summary>
    public nint? AllocateWindow(nint host, long bytes)
    {
        nint own;
        nint window = 0;
        var allocate = (delegate* unmanaged<nint, int, nint, nint, nint*, nint*, int>)
            library["MPI_Win_allocate_shared"];
        return allocate((nint)bytes, 1, _abi.NoInfo, host, &own, &window) == 0 ? window : null;
    }

    /// <summary>Where this process sees the part of a window that the host's first rank contributed.</summary>
    public (nint Address, long Bytes) FirstPartOf(nint window)
    {
        nint bytes = 0;
        nint address = 0;
        int unit;
        var query = (delegate* unmanaged<nint, int, nint*, int*, nint*, int>)library["MPI_Win_shared_query"];
        Check(query(window, 0, &bytes, &unit, &address), "MPI_Win_shared_query");
        return (address, bytes);
    }

    public void FreeWindow(nint window) => Free("MPI_Win_free", window);

    protected static void Check(int status, string function)
    {
        if (status != 0)
        {
            throw new InvalidOperationException($"{function} failed with MPI error {status}");
        }
    }

    private nint Ask(string function, nint communicator)
    {
        nint answer = 0;
        Check(((delegate* unmanaged<nint, nint*, int>)library[function])(communicator, &answer), function);
        return answer;
    }

    private void Free(string function, nint handle) =>
        Check(((delegate* unmanaged<nint*, int>)library[function])(&handle), function);
}
