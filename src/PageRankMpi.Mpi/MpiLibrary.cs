using System.Runtime.InteropServices;

namespace PageRankMpi.Mpi;

/// <summary>Whose launchers a library can talk to. It is not its ABI: the standard one belongs to both.</summary>
internal enum MpiFamily
{
    None,
    Mpich,
    OpenMpi,
}

/// <summary>A loaded MPI library, and what can be learnt of it without starting it.</summary>
/// <param name="File">The path or the name that it was loaded by.</param>
/// <param name="Version">Its own name and version, such as MPICH 4.0.2.</param>
internal sealed unsafe record MpiLibrary(string File, nint Handle, MpiAbi Abi, string Version)
{
    public MpiFamily Family =>
        Version.StartsWith("Open MPI", StringComparison.Ordinal)
        || NativeLibrary.TryGetExport(Handle, "ompi_mpi_comm_world", out _)
            ? MpiFamily.OpenMpi
            : MpiFamily.Mpich;

    public bool IsStarted
    {
        get
        {
            int started;
            return ((delegate* unmanaged<int*, int>)this["MPI_Initialized"])(&started) == 0 && started != 0;
        }
    }

    /// <summary>The address of a function.</summary>
    public nint this[string function] => NativeLibrary.GetExport(Handle, function);

    public static string Title(MpiFamily family) => family == MpiFamily.OpenMpi ? "Open MPI" : "MPICH";

    /// <summary>Returns null, with the reason, if the loaded file is not a library that can be used.</summary>
    public static MpiLibrary? Identify(string file, nint handle, out string problem)
    {
        problem = "";
        if (!NativeLibrary.TryGetExport(handle, "MPI_Iallreduce", out _))
        {
            problem = $"{file} is not a library of MPI 3 or later";
            return null;
        }

        if (MpiAbi.Of(handle) is not { } abi)
        {
            problem = $"{file} has an unknown ABI, expected MPICH's, Open MPI's or version 1 of the standard one";
            return null;
        }

        string version = VersionOf(handle) + (abi == MpiAbi.Standard ? " with the standard ABI" : "");
        return new MpiLibrary(file, handle, abi, version);
    }

    /// <summary>Starts MPI and joins the whole job.</summary>
    public MpiCommunicator Start()
    {
        Posix.MakeGlobal(File);
        if (Family == MpiFamily.OpenMpi)
        {
            ConfigureOpenMpi();
        }

        return Connect(joined: null);
    }

    /// <summary>Joins a duplicate of a communicator of a program that has started MPI itself.</summary>
    public MpiCommunicator Join(nint communicator) => Connect(communicator);

    /// <summary>What the user has set in the environment, or with --mca, stays.</summary>
    private static void ConfigureOpenMpi()
    {
        // Keeps MPI_Abort from printing a banner under our own message.
        Posix.SetDefault("OMPI_MCA_orte_execute_quiet", "1");

        // Our windows are all of shared memory. Asked for one, Open MPI 5's UCX component prints an error and declines.
        Posix.SetDefault("OMPI_MCA_osc", "^ucx,pt2pt");

        // Merely loading the PSM drivers, as OFI also does, times the clock with some 900 sleeps on core 0. That takes
        // seconds on a busy host, and is for nothing where there is no such network.
        string[] adapters = ["/sys/class/infiniband", "/sys/class/cxi"];
        bool hasFabric = adapters.Any(kind =>
            Directory.Exists(kind) && Directory.GetFileSystemEntries(kind).Length > 0
        );
        if (!hasFabric && Environment.GetEnvironmentVariable("OMPI_MCA_pml") != "cm")
        {
            Posix.SetDefault("OMPI_MCA_mtl", "^psm,psm2,ofi");
        }
    }

    private MpiCommunicator Connect(nint? joined) =>
        new(Abi == MpiAbi.Mpich ? new MpiNetCalls(this) : new MpiCalls(this), joined);

    private static string VersionOf(nint handle)
    {
        const int LongestVersion = 8192;
        byte* text = stackalloc byte[LongestVersion + 1];
        int length;
        nint getVersion = NativeLibrary.GetExport(handle, "MPI_Get_library_version");
        _ = ((delegate* unmanaged<byte*, int*, int>)getVersion)(text, &length);

        string firstLine = Marshal.PtrToStringUTF8((nint)text)!.Split('\n', ',')[0];
        string[] words = firstLine.Split([' ', '\t', ':'], StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words.Where(word => word != "Version"));
    }
}
