using System.Runtime.InteropServices;

namespace PageRankMpi.Runtime;

/// <summary>The binding to METIS 5, built with 32-bit indices as the distributions build it.</summary>
internal static unsafe class MetisLibrary
{
    private const int Options = 40;
    private const int ImbalanceOption = 16;
    private const int Done = 1;
    private const int Stopped = -4;

    private static readonly Setting Choice = new("Partition");

    private static readonly Lazy<nint> Library = new(() =>
        NativeLibrary.TryLoad("libmetis.so.5", out nint library) || NativeLibrary.TryLoad("libmetis.so", out library)
            ? library
            : 0
    );

    public static bool IsInstalled => Library.Value != 0;

    /// <summary>Partitions an undirected graph, given as CSR with each edge listed at both ends.</summary>
    public static int[] PartitionKWay(
        int[] starts,
        int[] neighbours,
        int[] edgeWeights,
        int[] weights,
        int parts,
        double imbalance
    )
    {
        if (!IsInstalled)
        {
            throw new InputException(
                $"{Choice} graph needs METIS, and libmetis.so.5 is not installed (Debian: "
                    + $"apt install libmetis5). {Choice} hypergraph needs no library"
            );
        }
        int[] answer = new int[weights.Length];
        int[] options = new int[Options];
        Array.Fill(options, -1);
        options[ImbalanceOption] = (int)(1000 * imbalance);
        int vertices = weights.Length;
        int constraints = 1;
        int cut;
        var partition = (delegate* unmanaged<
            int*,
            int*,
            int*,
            int*,
            int*,
            int*,
            int*,
            int*,
            float*,
            float*,
            int*,
            int*,
            int*,
            int>)
            NativeLibrary.GetExport(Library.Value, "METIS_PartGraphKway");
        fixed (
            int* xadj = starts,
                adjncy = neighbours,
                adjwgt = edgeWeights,
                vwgt = weights,
                settings = options,
                part = answer
        )
        {
            int status = partition(
                &vertices,
                &constraints,
                xadj,
                adjncy,
                vwgt,
                null,
                adjwgt,
                &parts,
                null,
                null,
                settings,
                &cut,
                part
            );

            // While it runs, METIS takes SIGTERM for itself, as that is how it raises its own errors.
            if (status == Done)
                return answer;
            throw new InvalidOperationException(
                status == Stopped
                    ? "METIS was stopped, by SIGTERM or by an error of its own"
                    : $"METIS failed with status {status}"
            );
        }
    }
}
