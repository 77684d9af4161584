using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Binary;

/// <summary>Reads our binary format. Each rank reads its own rows and labels, and nothing else.</summary>
internal static class PrgReader
{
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

        FileStream? stream = null;
        world.Together(() => stream = reading.File.OpenPlain());
        using FileStream file = stream!;
        var sections = new PrgSections(file.SafeFileHandle, layout, name, reading.Machine.Team);
        int[] counts =
            world.Rank > 0
                ? []
                : ContiguousCut
                    .Of(
                        options.Partition,
                        (int)layout.Pages,
                        world.Size,
                        row => Math.Clamp(sections.Peek(PrgLayout.OffsetsAt + 8L * row), 0, layout.Links),
                        options.RowCost
                    )
                    .Counts;
        var partition = new Partition(world.Concatenate<int>(counts));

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
        return new Contents(contents.Labels) { Lists = [list] };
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
            partition.First(rank).Number,
            partition.Counts[rank],
            layout.Links
        );
        long links = offsets[offsets.Length - 1];
        var block = new RowBlock(
            partition,
            rank,
            offsets,
            sections.Read<int>(layout.SourcesAt, start, links),
            weighted ? sections.Read<double>(layout.WeightsAt, start, links) : null
        );

        // The kernels trust these, so a file with right checksums and wrong contents must stop here.
        for (long link = 0; link < links; link += int.MaxValue)
        {
            if (
                block
                    .Sources.Slice(link, Math.Min(int.MaxValue, links - link))
                    .ContainsAnyExceptInRange(0, (int)partition.Pages - 1)
            )
            {
                throw sections.Damaged($"a link comes from a page outside 0 to {partition.Pages - 1}");
            }
        }

        for (long link = 0; weighted && link < links; link++)
        {
            if (block.Weights![link] is not (>= Reading.LightestWeight and <= Reading.HeaviestWeight * 1e20))
                throw sections.Damaged($"link {start + link} has the weight {block.Weights[link]}");
        }

        return block;
    }

    private static Labels ReadLabels(PrgSections sections, PrgLayout layout, Partition partition, int rank)
    {
        if (!layout.Has(PrgFlags.TextLabels))
            return new NumberedLabels(partition.Pages, layout.FirstLabel);
        (NativeArray<long> offsets, long start) = sections.ReadOffsets(
            layout.LabelOffsetsAt,
            partition.First(rank).Number,
            partition.Counts[rank],
            layout.LabelBytes
        );
        return new TextLabels(
            partition,
            new NameList(offsets, sections.Read<byte>(layout.LabelsAt, start, offsets[offsets.Length - 1]))
        );
    }
}
