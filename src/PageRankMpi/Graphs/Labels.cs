using System.Globalization;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Graphs;

internal delegate void LabelAction(int row, ReadOnlySpan<byte> label);

/// <summary>What the input calls the pages. A rank knows the labels of its own rows only.</summary>
internal abstract class Labels(long pages) : IDisposable
{
    /// <summary>The room that <see cref="Of"/> needs.</summary>
    public const int ScratchBytes = 20;

    /// <summary>The pages of all ranks.</summary>
    public long Pages { get; } = pages;

    /// <summary>The label of an own row, in UTF-8.</summary>
    public abstract ReadOnlySpan<byte> Of(int row, Span<byte> scratch);

    /// <summary>
    /// Hints that two rows' labels will be asked for. The later row is hinted again when it is the sooner.
    /// </summary>
    public virtual void Prefetch(int soon, int later) { }

    public string NameOf(int row) => Encoding.UTF8.GetString(Of(row, stackalloc byte[ScratchBytes]));

    /// <summary>Visits the labels of the own rows in any order, without bringing them all into memory.</summary>
    public virtual void ForEach(int rows, LabelAction action)
    {
        Span<byte> scratch = stackalloc byte[ScratchBytes];
        for (int row = 0; row < rows; row++)
            action(row, Of(row, scratch));
    }

    /// <summary>Frees what <see cref="Of"/> can fetch again. No label may be in use.</summary>
    public virtual void Evict() { }

    /// <summary>The same labels under another partition. These are used up.</summary>
    public abstract Labels MoveTo(ICommunicator world, Partition target);

    public abstract void Dispose();
}

/// <summary>Consecutive integers, which take no memory.</summary>
internal sealed class NumberedLabels(long pages, long first) : Labels(pages)
{
    /// <summary>The label of page 0.</summary>
    public long First { get; } = first;

    /// <summary>The label of this rank's row 0.</summary>
    public long FirstOwn { get; private init; } = first;

    public override ReadOnlySpan<byte> Of(int row, Span<byte> scratch) => OfPage(FirstOwn - First + row, scratch);

    /// <summary>The label of any rank's page, by its place among all.</summary>
    public ReadOnlySpan<byte> OfPage(long page, Span<byte> scratch)
    {
        (First + page).TryFormat(scratch, out int length, provider: CultureInfo.InvariantCulture);
        return scratch[..length];
    }

    public override Labels MoveTo(ICommunicator world, Partition target) =>
        new NumberedLabels(Pages, First) { FirstOwn = First + (target.First(world.Rank) - target.Origin) };

    public override void Dispose() { }
}

/// <param name="names">Those of this rank's rows.</param>
internal class TextLabels(Partition partition, NameList names) : Labels(partition.Pages)
{
    public virtual NameList Names => names;

    /// <summary>The length of all the own names.</summary>
    public virtual long Bytes => names.Bytes.Length;

    public override ReadOnlySpan<byte> Of(int row, Span<byte> scratch) => Names[row];

    public override void Prefetch(int soon, int later)
    {
        Runtime.Prefetch.Entry(Names.Offsets, later);
        Runtime.Prefetch.Entry(Names.Bytes, Names.Offsets[soon]);
        Runtime.Prefetch.Entry(Names.Bytes, Names.Offsets[soon + 1]);
    }

    public override Labels MoveTo(ICommunicator world, Partition target)
    {
        if (target.SameAs(partition))
            return this;
        using (this)
        {
            var shift = new RaggedShift(world, Names.Offsets, partition, target);
            return new TextLabels(target, new NameList(shift.Offsets, shift.Move(Names.Bytes)));
        }
    }

    public override void Dispose() => names.Dispose();
}
