using System.Numerics;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Binary;

/// <summary>Reads our binary format. Each rank reads its own rows and labels, and nothing else.</summary>
internal static class PrgReader
{
    private const long LinksPerStretch = 1 << 23;

    public static Contents Read(Reading reading)
    {
        ICommunicator world = reading.World;
        ReadOptions options = reading.Options;
        string name = reading.File.Name;
        var layout = PrgLayout.Parse(reading.File.Head, name);
        if (reading.File.Length < 0)
        {
            throw new InputException(
                $"{name}: found a .prg file in a pipe or an archive, expected a plain file that can be read in parts"
            );
        }
        if (reading.File.Length != layout.FileBytes)
        {
            throw new InputException(
                $"{name}: found {reading.File.Length:N0} bytes, "
                    + $"expected {layout.FileBytes:N0} as its header says; the file is cut short or damaged"
            );
        }
        bool weighted = reading.UseWeights(layout.Has(PrgFlags.Weighted));
        options.Budget.Require(world, layout.Pages, layout.Links, weighted);

        ReadProgress.Current?.Start(name, layout.FileBytes / world.Size);
        FileStream? stream = null;
        world.Together(() => stream = reading.File.OpenPlain());
        using FileStream file = stream!;
        var sections = new PrgSections(file.SafeFileHandle, layout, name, reading.Machine.Team);
        Partition partition = Cut(world, sections, layout, options).From(options.Origin);
        Contents? contents = null;
        world.Together(() =>
            contents = new Contents(ReadLabels(sections, layout, partition, world.Rank))
            {
                Block = ReadBlock(sections, layout, partition, world.Rank, weighted),
            }
        );
        LinkRules rules = options.Rules;
        if (
            rules == new LinkRules { Duplicates = rules.Duplicates }
            && (rules.Duplicates == Duplicates.Count || !layout.Has(PrgFlags.RepeatedLinks))
        )
        {
            return contents!;
        }

        // The rules change the rows, so the links go the way of any other file's.
        using RowBlock block = contents!.Block!;
        var list = new LinkList(weighted);
        block.CopyTo(list);
        return new Contents(contents.Labels) { Lists = [list], Pages = PagesOfColumns(block) };
    }

    /// <summary>
    /// Rank 0 looks at a few offsets. A graph of too many pages for 32 bits is cut between groups of them.
    /// </summary>
    private static Partition Cut(ICommunicator world, PrgSections sections, PrgLayout layout, ReadOptions options)
    {
        if (options.Partition == PartitionKind.Rows)
            return Partition.EqualRows(layout.Pages, world.Size);
        long group = layout.Pages / (RowBlock.MaxPages + 1L) + 1;
        int groups = (int)((layout.Pages + group - 1) / group);

        int[] starts =
            world.Rank > 0
                ? []
                : ContiguousCut
                    .Balance(groups, world.Size, index => options.Load(LinksBefore(index), RowOf(index)))
                    .Starts;
        return Partition.FromStarts(Array.ConvertAll(world.Concatenate<int>(starts), RowOf));

        long RowOf(int index) => Math.Min(layout.Pages, index * group);

        long LinksBefore(int index) =>
            Math.Clamp(sections.Peek(PrgLayout.OffsetsAt + 8 * RowOf(index)), 0, layout.Links);
    }

    private static NativeArray<PageId>? PagesOfColumns(RowBlock block)
    {
        if (block.Ghosts is null)
            return null;
        var pages = new NativeArray<PageId>(block.Rows);
        for (int row = 0; row < block.Rows; row++)
            pages[row] = block.First + row;
        pages.AddRange(block.Ghosts.Span);
        return pages;
    }

    private static RowBlock ReadBlock(
        PrgSections sections,
        PrgLayout layout,
        Partition partition,
        int rank,
        bool weighted
    )
    {
        (NativeArray<long> offsets, long start) = sections.ReadOffsets(
            PrgLayout.OffsetsAt,
            partition.First(rank) - partition.Origin,
            partition.Counts[rank],
            layout.Links
        );
        long links = offsets[offsets.Length - 1];
        NativeArray<double>? weights = weighted ? sections.Read<double>(layout.WeightsAt, start, links) : null;
        RowBlock block;
        if (partition.IsWide)
        {
            var codes = new WideSources(partition, rank);
            NativeArray<int> sources = ReadSources(sections, layout, start, links, page =>
                codes.CodeOf(new PageId(partition.Origin.Number + page))
            );
            int[] places = codes.Sort();
            for (long link = 0; link < links; link++)
                sources[link] = places[sources[link]];
            block = codes.Block(offsets, sources, weights);
        }
        else
        {
            NativeArray<int> sources = layout.IsWide
                ? ReadSources(sections, layout, start, links, page => (int)page)
                : ReadPages<int>(sections, layout, start, links);
            block = new RowBlock(partition, rank, offsets, sources, weights);
        }
        for (long link = 0; weighted && link < links; link++)
        {
            if (block.Weights![link] is not (>= Reading.LightestWeight and <= Reading.HeaviestWeight * 1e20))
                throw sections.Damaged($"link {start + link} has the weight {block.Weights[link]}");
        }

        return block;
    }

    /// <summary>Reads sources of either width a stretch at a time, and keeps a 32-bit code for each.</summary>
    private static NativeArray<int> ReadSources(
        PrgSections sections,
        PrgLayout layout,
        long start,
        long links,
        Func<long, int> codeOf
    )
    {
        var codes = new NativeArray<int>(links);
        for (long done = 0; done < links; done += LinksPerStretch)
        {
            if (layout.IsWide)
                ReadStretch<long>(done);
            else
                ReadStretch<int>(done);
        }
        return codes;

        void ReadStretch<T>(long done)
            where T : unmanaged, IBinaryInteger<T>
        {
            using NativeArray<T> pages = ReadPages<T>(
                sections,
                layout,
                start + done,
                Math.Min(LinksPerStretch, links - done)
            );
            for (long i = 0; i < pages.Length; i++)
                codes[done + i] = codeOf(long.CreateTruncating(pages[i]));
        }
    }

    /// <summary>The kernels trust these, so a file with right checksums and wrong contents must stop here.</summary>
    private static NativeArray<T> ReadPages<T>(PrgSections sections, PrgLayout layout, long start, long links)
        where T : unmanaged, IBinaryInteger<T>
    {
        NativeArray<T> pages = sections.Read<T>(layout.SourcesAt, start, links);
        for (long link = 0; link < links; link += int.MaxValue)
        {
            Span<T> stretch = pages.Slice(link, Math.Min(int.MaxValue, links - link));
            if (stretch.ContainsAnyExceptInRange(T.Zero, T.CreateTruncating(layout.Pages - 1)))
                throw sections.Damaged($"a link comes from a page outside 0 to {layout.Pages - 1}");
        }
        return pages;
    }

    private static Labels ReadLabels(PrgSections sections, PrgLayout layout, Partition partition, int rank)
    {
        if (!layout.Has(PrgFlags.TextLabels))
            return new NumberedLabels(partition.Pages, layout.FirstLabel);
        (NativeArray<long> offsets, long start) = sections.ReadOffsets(
            layout.LabelOffsetsAt,
            partition.First(rank) - partition.Origin,
            partition.Counts[rank],
            layout.LabelBytes
        );
        return new TextLabels(
            partition,
            new NameList(offsets, sections.Read<byte>(layout.LabelsAt, start, offsets[offsets.Length - 1]))
        );
    }
}
