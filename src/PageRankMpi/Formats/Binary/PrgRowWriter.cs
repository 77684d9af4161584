using System.Numerics;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Binary;

/// <summary>Writes a loaded graph in our binary format. Its rows are the file's, so each rank writes its own.</summary>
internal static class PrgRowWriter
{
    /// <summary>A generated graph is held by the ranks together. One rank alone need not hold it.</summary>
    public static string? Write(OutShare share, OutputFile? output)
    {
        share.World.OnRoot(() => output!.RequireSeekable());
        switch (share)
        {
            case LoadedShare loaded:
                Write(loaded.Graph, share.Labels, output, share.Progress);
                break;
            case WholeGraphShare whole when share.World.Size == 1:
                PrgWriter.Write(whole.Whole, output!);
                break;
            case WholeGraphShare whole:
                using (LoadedGraph built = GraphLoader.From(share.Machine, whole.Whole))
                    Write(built.Graph, built.Graph.Labels, output, share.Progress);
                break;
        }
        return null;
    }

    private static void Write(Graph graph, Labels labels, OutputFile? output, Action<long, long>? progress)
    {
        ICommunicator world = graph.Machine.World;
        CsrMatrix rows = graph.InLinks.Csr;
        NameList? names = (labels as TextLabels)?.Names;
        PrgFlags flags =
            (rows.Weights is null ? 0 : PrgFlags.Weighted)
            | (names is null ? 0 : PrgFlags.TextLabels)
            | (world.Any(HasRepeats(rows)) ? PrgFlags.RepeatedLinks : 0);
        long firstLabel = (labels as NumberedLabels)?.First ?? 0;
        var layout = new PrgLayout(flags, graph.Pages, graph.Links, firstLabel, world.Sum(names?.Bytes.Length ?? 0))
        {
            IsWide = graph.Partition.IsWide,
        };

        using var file = new SharedFile(world, output);
        var blocks = new PrgBlocks(world, file, layout, progress);
        using var header = new NativeArray<byte>(world.Rank == 0 ? layout.Header() : []);
        WriteArray(blocks, 0, header);
        WriteOffsets(world, blocks, PrgLayout.OffsetsAt, rows.Offsets);
        if (layout.IsWide)
            WriteSources<long>(blocks, layout, graph);
        else
            WriteSources<int>(blocks, layout, graph);
        if (rows.Weights is not null)
            WriteArray(blocks, layout.WeightsAt, rows.Weights);
        if (names is not null)
        {
            WriteOffsets(world, blocks, layout.LabelOffsetsAt, names.Offsets);
            WriteArray(blocks, layout.LabelsAt, names.Bytes);
        }
        blocks.Finish();
    }

    private static bool HasRepeats(CsrMatrix rows)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            Span<int> columns = rows.Row(row);
            for (int i = 1; i < columns.Length; i++)
            {
                if (columns[i] == columns[i - 1])
                    return true;
            }
        }
        return false;
    }

    private static void WriteArray<T>(PrgBlocks blocks, long section, NativeArray<T> array)
        where T : unmanaged =>
        blocks.Write<T>(section, array.Length, (first, items) => array.Slice(first, items.Length).CopyTo(items));

    /// <summary>A rank's last offset is the next one's first, so only the last rank writes it.</summary>
    private static void WriteOffsets(ICommunicator world, PrgBlocks blocks, long section, NativeArray<long> offsets)
    {
        long before = world.Concatenate<long>([offsets[offsets.Length - 1]])[..world.Rank].Sum();
        long count = world.Rank == world.Size - 1 ? offsets.Length : offsets.Length - 1;
        blocks.Write<long>(section, count, (first, items) =>
        {
            for (int i = 0; i < items.Length; i++)
                items[i] = before + offsets[first + i];
        });
    }

    private static void WriteSources<T>(PrgBlocks blocks, PrgLayout layout, Graph graph)
        where T : unmanaged, IBinaryInteger<T>
    {
        NativeArray<int> columns = graph.InLinks.Csr.Columns;
        Halo halo = graph.Halo;
        blocks.Write<T>(layout.SourcesAt, columns.Length, (first, items) =>
        {
            for (int i = 0; i < items.Length; i++)
                items[i] = T.CreateTruncating(halo.PageOf(columns[first + i]) - halo.Partition.Origin);
        });
    }
}
