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
    /// <summary>Pages are numbered in 32 bits, less some room for padding.</summary>
    public const int MaxPages = 2_147_000_000;

    public Partition Partition { get; } = partition;

    public int First { get; } = checked((int)partition.First(rank).Number);

    public int Rows { get; } = partition.Counts[rank];

    public long Links { get; } = sources.Length;

    public NativeArray<long> Offsets { get; } = offsets;

    public NativeArray<int> Sources { get; } = sources;

    /// <summary>One weight a link, or null where all links count alike.</summary>
    public Vector? Weights { get; } = weights;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Row(int row) => Sources.Slice(Offsets[row], Offsets[row + 1] - Offsets[row]);

    /// <summary>The same matrix under another partition. This block is used up.</summary>
    public RowBlock MoveTo(ICommunicator world, Partition target)
    {
        if (target.SameAs(Partition))
            return this;
        using (this)
        {
            var shift = new RaggedShift(world, Offsets, Partition, target);
            return new RowBlock(
                target,
                world.Rank,
                shift.Offsets,
                shift.Move(Sources),
                Weights is null ? null : shift.Move(Weights)
            );
        }
    }

    /// <summary>Appends the links, with their targets as page numbers.</summary>
    public void CopyTo(LinkList list)
    {
        for (int row = 0; row < Rows; row++)
        {
            for (long link = Offsets[row]; link < Offsets[row + 1]; link++)
                list.Add(Sources[link], First + row, Weights?[link] ?? 1);
        }
    }

    public void Dispose()
    {
        Offsets.Dispose();
        Sources.Dispose();
        Weights?.Dispose();
    }
}
