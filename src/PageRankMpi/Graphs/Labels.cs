using System.Globalization;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Graphs;

/// <summary>What the input calls the pages. A rank knows the labels of its own pages only.</summary>
internal abstract class Labels(int pages) : IDisposable
{
    /// <summary>The room that <see cref="Of"/> needs.</summary>
    public const int ScratchBytes = 20;

    public int Pages { get; } = pages;

    /// <summary>The label of an own page, in UTF-8.</summary>
    public abstract ReadOnlySpan<byte> Of(int page, Span<byte> scratch);

    public string NameOf(int page) => Encoding.UTF8.GetString(Of(page, stackalloc byte[ScratchBytes]));

    /// <summary>The same labels under another partition. These are used up.</summary>
    public abstract Labels MoveTo(ICommunicator world, Partition target);

    public abstract void Dispose();
}

/// <summary>Consecutive integers, which take no memory.</summary>
internal sealed class NumberedLabels(int pages, long first) : Labels(pages)
{
    public long First { get; } = first;

    public override ReadOnlySpan<byte> Of(int page, Span<byte> scratch)
    {
        (First + page).TryFormat(scratch, out int length, provider: CultureInfo.InvariantCulture);
        return scratch[..length];
    }

    public override Labels MoveTo(ICommunicator world, Partition target) => this;

    public override void Dispose() { }
}

internal sealed class TextLabels(Partition partition, int rank, NameList names) : Labels(partition.Pages)
{
    private readonly int _first = partition.Starts[rank];

    public NameList Names { get; } = names;

    public override ReadOnlySpan<byte> Of(int page, Span<byte> scratch) => Names[page - _first];

    public override Labels MoveTo(ICommunicator world, Partition target)
    {
        if (target.SameAs(partition))
            return this;
        using (this)
        {
            var shift = new RaggedShift(world, Names.Offsets, partition, target);
            return new TextLabels(target, world.Rank, new NameList(shift.Offsets, shift.Move(Names.Bytes)));
        }
    }

    public override void Dispose() => Names.Dispose();
}
