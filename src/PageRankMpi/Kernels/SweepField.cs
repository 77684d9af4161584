using PageRankMpi.Distribution;

namespace PageRankMpi.Kernels;

/// <summary>
/// The values that a rank's Gauss-Seidel sweeps read, in one buffer: first the exchange's slots, which hold what
/// is final or has been published, then a zero for padding, then each thread's block in the order of its sweep.
/// <para>
/// The system is (I − αPᵀ) y = n v, and the buffer holds z = y·unit. Without weights the unit is 1/out-degree, so a
/// row is a plain sum. With weights it is 1, and the sweep's copy of each weight is scaled in its place.
/// </para>
/// </summary>
internal sealed class SweepField : IDisposable
{
    private const int Gap = 16;

    private readonly Arena _arena = new();

    public SweepField(Chain chain)
    {
        Chain = chain;
        Shares = chain.ThreadShares();
        Zero = (uint)chain.Exchange.Slots + 8;
        Z = _arena.New<double>(WorkStart(Shares.Parts));
        Places = _arena.New<uint>(chain.Rows);
        Shared = _arena.New<bool>(chain.Rows);
        foreach (int row in chain.Halo.SharedRows.Span)
            Shared[row] = true;
        if (Shares.Parts > 1)
            ForThreads(MarkRowsOfOtherThreads);
        if (chain.Block.Weights is null)
            return;

        SlotScales = _arena.New<double>(chain.Exchange.Slots);
        chain.Scale.Span.CopyTo(SlotScales.Slice(chain.Exchange.OwnStart, chain.Rows));
        chain.Exchange.Complete(SlotScales);
    }

    public Chain Chain { get; }

    public Partition Shares { get; }

    public Vector Z { get; }

    public uint Zero { get; }

    /// <summary>For a row in a block that is being swept, its index in <see cref="Z"/>; otherwise 0.</summary>
    public NativeArray<uint> Places { get; }

    /// <summary>Which rows another thread or rank reads.</summary>
    public NativeArray<bool> Shared { get; }

    /// <summary>With weights, the scale of each slot's page.</summary>
    public Vector? SlotScales { get; }

    public long WorkStart(int thread) => Zero + Gap * (thread + 1L) + Shares.Starts[thread];

    public void ForThreads(Action<int> job) =>
        Chain.Machine.Team.Run(thread =>
        {
            if (thread < Shares.Parts)
                job(thread);
        });

    public void Dispose() => _arena.Dispose();

    private unsafe void MarkRowsOfOtherThreads(int thread)
    {
        int first = Shares.Starts[thread];
        int ownStart = Chain.Exchange.OwnStart;
        uint count = (uint)Shares.Counts[thread];
        uint rows = (uint)Chain.Rows;
        bool* shared = Shared.Pointer;
        int* end = Chain.Block.Sources.Pointer + Chain.Block.Offsets[first + count];
        for (int* source = Chain.Block.Sources.Pointer + Chain.Block.Offsets[first]; source < end; source++)
        {
            int row = *source - ownStart;
            if ((uint)(row - first) >= count && (uint)row < rows && !shared[row])
                shared[row] = true;
        }
    }
}
