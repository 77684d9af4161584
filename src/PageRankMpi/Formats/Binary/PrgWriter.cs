using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Writes our binary format on one rank, for a graph that need not fit in memory. The file is by target and the graph
/// comes by source, so the graph is walked once to
/// count, and once to put each link in the stretch of the file for its rows, with its target in a spare area past
/// the end. Each stretch is then read back and sorted. Memory is one stretch, and 8 bytes a page.
/// </summary>
internal static class PrgWriter
{
    private const long BufferedLinks = 1 << 23;
    private const long ItemsPerCall = 1 << 24;

    public static string? Write(IOutLinks graph, OutputFile output, long bufferedLinks = BufferedLinks)
    {
        output.WriteSeekable(file =>
        {
            int pages = checked((int)graph.Labels.Pages);
            using var offsets = new NativeArray<long>(pages + 1L);
            bool repeats = CountRows(graph, offsets);
            NameList? names = (graph.Labels as TextLabels)?.Names;
            PrgFlags flags =
                (graph.Weighted ? PrgFlags.Weighted : 0)
                | (names is null ? 0 : PrgFlags.TextLabels)
                | (repeats ? PrgFlags.RepeatedLinks : 0);
            var layout = new PrgLayout(
                flags,
                pages,
                offsets[pages],
                (graph.Labels as NumberedLabels)?.First ?? 0,
                names?.Bytes.Length ?? 0
            );

            file.SetLength(layout.FileBytes);
            file.Write(layout.Header());
            Put(file, PrgLayout.OffsetsAt, offsets);
            List<int> cuts = [0];
            for (int row = 1; row <= pages; row++)
            {
                if (row == pages || offsets[row + 1] - offsets[cuts[^1]] > bufferedLinks)
                    cuts.Add(row);
            }

            Scatter(graph, file, layout, offsets, new Ranges([.. cuts]));
            for (int stretch = 1; stretch < cuts.Count; stretch++)
                Sort(file, layout, offsets, cuts[stretch - 1], cuts[stretch]);
            file.SetLength(layout.FileBytes);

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
                repeats = repeats || link.Target == previous;
                previous = link.Target;
            }
        }

        for (long row = 1; row < offsets.Length; row++)
            offsets[row] += offsets[row - 1];
        return repeats;
    }

    private static void Scatter(
        IOutLinks graph,
        FileStream file,
        PrgLayout layout,
        NativeArray<long> offsets,
        Ranges stretches
    )
    {
        const int Batch = 1 << 14;
        using var arena = new Arena();
        LinkList links = arena.Own(new LinkList(graph.Weighted));
        LinkList[] batches = [.. stretches.Counts.Select(_ => arena.Own(new LinkList(graph.Weighted)))];
        long[] written = [.. stretches.Starts.Select(row => offsets[row])];
        NativeArray<int> sources = arena.New<int>(0);
        NativeArray<int> targets = arena.New<int>(0);
        for (int page = 0; page < graph.Labels.Pages; page++)
        {
            graph.Read(page, links);
            for (long i = 0; i < links.Count; i++)
            {
                int stretch = stretches.Owner(links.Links[i].Target);
                batches[stretch].Add(page, links.Links[i].Target, links.Weights?[i] ?? 1);
                if (batches[stretch].Count == Batch)
                    Flush(stretch);
            }
        }

        for (int stretch = 0; stretch < batches.Length; stretch++)
            Flush(stretch);

        void Flush(int stretch)
        {
            LinkList batch = batches[stretch];
            sources.Resize(batch.Count);
            targets.Resize(batch.Count);
            for (long i = 0; i < batch.Count; i++)
                (sources[i], targets[i]) = batch.Links[i];
            Put(file, layout.SourcesAt + 4 * written[stretch], sources);
            Put(file, layout.FileBytes + 4 * written[stretch], targets);
            if (batch.Weights is not null)
                Put(file, layout.WeightsAt + 8 * written[stretch], batch.Weights);
            written[stretch] += batch.Count;
            batch.Clear();
        }
    }

    /// <summary>Sorts some rows' links by target, using up their offsets as cursors.</summary>
    private static void Sort(FileStream file, PrgLayout layout, NativeArray<long> offsets, int first, int end)
    {
        long start = offsets[first];
        long count = offsets[end] - start;
        using NativeArray<int> places = Get<int>(file, layout.FileBytes + 4 * start, count);
        foreach (ref int place in places.Span)
            place = (int)(offsets[place]++ - start);
        Permute<int>(layout.SourcesAt + 4 * start);
        if (layout.Has(PrgFlags.Weighted))
            Permute<double>(layout.WeightsAt + 8 * start);

        void Permute<T>(long position)
            where T : unmanaged
        {
            using NativeArray<T> items = Get<T>(file, position, count);
            using NativeArray<T> sorted = new(count);
            for (long i = 0; i < count; i++)
                sorted[places[i]] = items[i];
            Put(file, position, sorted);
        }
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
        file.Position = position;
        for (long done = 0; done < items.Length; done += ItemsPerCall)
            file.Write(MemoryMarshal.AsBytes(items.Slice(done, Math.Min(ItemsPerCall, items.Length - done))));
    }

    private static NativeArray<T> Get<T>(FileStream file, long position, long count)
        where T : unmanaged
    {
        var items = new NativeArray<T>(count);
        file.Position = position;
        for (long done = 0; done < count; done += ItemsPerCall)
            file.ReadExactly(MemoryMarshal.AsBytes(items.Slice(done, Math.Min(ItemsPerCall, count - done))));
        return items;
    }
}
