using System.Runtime.InteropServices;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Writes our binary format. The file is by target and the graph comes by source, so the graph is walked once
/// to count, and once more for each stretch of rows that fits the buffer: memory is that and 8 bytes a page.
/// </summary>
internal static class PrgWriter
{
    private const long BufferedLinks = 1 << 26;

    public static string? Write(IOutLinks graph, OutputFile output, long bufferedLinks = BufferedLinks)
    {
        output.WriteSeekable(file =>
        {
            int pages = graph.Labels.Pages;
            using var offsets = new NativeArray<long>(pages + 1L);
            bool repeats = CountRows(graph, offsets);
            NameList? names = (graph.Labels as TextLabels)?.Names;
            PrgFlags flags = (graph.Weighted ? PrgFlags.Weighted : 0) | (names is null ? 0 : PrgFlags.TextLabels) | (repeats ? PrgFlags.RepeatedLinks : 0);
            var layout = new PrgLayout(flags, pages, offsets[pages], (graph.Labels as NumberedLabels)?.First ?? 0, names?.Bytes.Length ?? 0);

            file.SetLength(layout.FileBytes);
            file.Write(layout.Header());
            Put(file, PrgLayout.OffsetsAt, offsets);
            for (int first = 0, end; first < pages; first = end)
            {
                for (end = first + 1; end < pages && offsets[end + 1] - offsets[first] <= bufferedLinks;)
                    end++;
                WriteRows(graph, file, layout, offsets, first, end);
            }

            if (names is not null)
            {
                Put(file, layout.LabelOffsetsAt, names.Offsets);
                Put(file, layout.LabelsAt, names.Bytes);
            }

            WriteChecksums(file, layout);
        });
        return null;
    }

    private static bool CountRows(IOutLinks graph, NativeArray<long> offsets)
    {
        bool repeats = false;
        using var links = new LinkList(graph.Weighted);
        for (int page = 0; page < graph.Labels.Pages; page++)
        {
            graph.Read(page, links);
            int previous = -1;
            foreach (Link link in links.Links.Span)
            {
                offsets[link.Target + 1]++;
                (repeats, previous) = (repeats || link.Target == previous, link.Target);
            }
        }

        for (long row = 1; row < offsets.Length; row++)
            offsets[row] += offsets[row - 1];
        return repeats;
    }

    /// <summary>Writes some rows' links, using up their offsets as cursors.</summary>
    private static void WriteRows(IOutLinks graph, FileStream file, PrgLayout layout, NativeArray<long> offsets, int first, int end)
    {
        long start = offsets[first];
        using var sources = new NativeArray<int>(offsets[end] - start);
        using var weights = new Vector(graph.Weighted ? sources.Length : 0);
        using var links = new LinkList(graph.Weighted);
        for (int page = 0; page < graph.Labels.Pages; page++)
        {
            graph.Read(page, links);
            for (long i = 0; i < links.Count; i++)
            {
                int target = links.Links[i].Target;
                if (target < first || target >= end)
                    continue;
                long place = offsets[target]++ - start;
                sources[place] = page;
                if (links.Weights is not null)
                    weights[place] = links.Weights[i];
            }
        }

        Put(file, layout.SourcesAt + 4 * start, sources);
        Put(file, layout.WeightsAt + 8 * start, weights);
    }

    private static void WriteChecksums(FileStream file, PrgLayout layout)
    {
        using var checksums = new NativeArray<ulong>(layout.Blocks);
        byte[] buffer = new byte[PrgLayout.BlockBytes];
        file.Position = 0;
        for (long block = 0; block < layout.Blocks; block++)
        {
            Span<byte> bytes = buffer.AsSpan(0, (int)Math.Min(buffer.Length, layout.ChecksumsAt - file.Position));
            file.ReadExactly(bytes);
            checksums[block] = PrgLayout.Checksum(bytes, block);
        }

        Put(file, layout.ChecksumsAt, checksums);
    }

    private static void Put<T>(FileStream file, long position, NativeArray<T> items)
        where T : unmanaged
    {
        const int Stretch = 1 << 24;
        file.Position = position;
        for (long done = 0; done < items.Length; done += Stretch)
            file.Write(MemoryMarshal.AsBytes(items.Slice(done, Math.Min(Stretch, items.Length - done))));
    }
}
