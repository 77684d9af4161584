using System.Runtime.CompilerServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// One rank's rows of links while a graph is loaded: row i lists the pages that link to page i, by their numbers. It
/// ends as a <see cref="LinkMatrix"/>.
/// </summary>
internal sealed class RowBlock(
    Partition partition,
    int rank,
    NativeArray<long> offsets,
    NativeArray<int> sources,
    Vector? weights
) : IDisposable
{
    /// <summary>The most pages that are numbered in 32 bits, and the most on one rank.</summary>
    public const int MaxPages = Partition.MostRows;

    public Partition Partition { get; } = partition;

    public PageId First { get; } = partition.First(rank);

    public int Rows { get; } = partition.Counts[rank];

    public long Links { get; private set; } = sources.Length;

    public NativeArray<long> Offsets { get; } = offsets;

    public NativeArray<int> Sources { get; } = sources;

    /// <summary>One weight a link, or null where all links count alike.</summary>
    public Vector? Weights { get; } = weights;

    /// <summary>
    /// Where page numbers do not fit 32 bits, the sources are columns already, and these their ghosts.
    /// </summary>
    public NativeArray<PageId>? Ghosts { get; init; }

    /// <summary>Room for a rank's rows. It takes memory only as it is filled.</summary>
    public static RowBlock Unfilled(Partition partition, int rank, long links, bool weighted) =>
        new(
            partition,
            rank,
            new NativeArray<long>(partition.Counts[rank] + 1L),
            new NativeArray<int>(links),
            weighted ? new Vector(links) : null
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Row(int row) => Sources.Slice(Offsets[row], Offsets[row + 1] - Offsets[row]);

    /// <summary>Makes the sources columns, and returns their halo. Every rank calls it.</summary>
    public Halo Localise(Machine machine) =>
        Ghosts is null ? Halo.Localise(machine, Partition, Sources) : new Halo(machine.World, Partition, Ghosts);

    /// <summary>The same matrix under another partition. Only the rows that change ranks are copied.</summary>
    public RowBlock MoveTo(ICommunicator world, Partition target)
    {
        if (target.SameAs(Partition))
            return this;
        var slide = new RowSlide(world, Offsets, Partition, target);
        slide.Move(Sources);
        if (Weights is not null)
            slide.Move(Weights);
        return new RowBlock(target, world.Rank, Offsets, Sources, Weights);
    }

    /// <summary>Appends the links, with both ends as page numbers, or as columns if there are ghosts.</summary>
    public void CopyTo(LinkList list)
    {
        int first = Ghosts is null ? (int)First.Number : 0;
        for (int row = 0; row < Rows; row++)
        {
            for (long link = Offsets[row]; link < Offsets[row + 1]; link++)
                list.Add(Sources[link], first + row, Weights?[link] ?? 1);
        }
    }

    /// <summary>Sorts the stretch of links that is one row by source, with their weights.</summary>
    public void Sort(long start, long count)
    {
        if (Weights is null)
            Sources.Slice(start, count).Sort();
        else
            Sources.Slice(start, count).Sort(Weights.Slice(start, count));
    }

    /// <summary>Makes one link of each run of equal sources in a row, and adds up their weights.</summary>
    public void MergeRepeats()
    {
        long kept = 0;
        long link = 0;
        for (int row = 0; row < Rows; row++)
        {
            for (long end = Offsets[row + 1]; link < end; kept++)
            {
                int source = Sources[link];
                CompensatedSum weight = default;
                for (; link < end && Sources[link] == source; link++)
                    weight.Add(Weights?[link] ?? 0);
                Sources[kept] = source;
                Weights?[kept] = weight.Value;
            }
            Offsets[row + 1] = kept;
        }
        Sources.Resize(kept);
        Weights?.Resize(kept);
        Links = kept;
    }

    public void Dispose()
    {
        Offsets.Dispose();
        Sources.Dispose();
        Weights?.Dispose();
        Ghosts?.Dispose();
    }
}
