using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>Some consecutive <see cref="PackedLinks"/>, all of one bucket.</summary>
internal unsafe struct LinkRun
{
    public int* Sources;
    public ushort* Targets;

    /// <summary>Null where all links count alike.</summary>
    public double* Weights;
    public long Count;

    public readonly void CopyTo(LinkRun other)
    {
        Buffer.MemoryCopy(Sources, other.Sources, other.Count * sizeof(int), Count * sizeof(int));
        Buffer.MemoryCopy(Targets, other.Targets, other.Count * sizeof(ushort), Count * sizeof(ushort));
        if (Weights != null)
            Buffer.MemoryCopy(Weights, other.Weights, other.Count * sizeof(double), Count * sizeof(double));
    }
}

/// <summary>Links whose <see cref="Buckets"/> are known, so that the low 16 bits of their targets are enough.</summary>
internal sealed unsafe class PackedLinks(NativeArray<int> sources, NativeArray<ushort> targets, Vector? weights)
    : IDisposable
{
    public PackedLinks(long count, bool weighted)
        : this(new NativeArray<int>(count), new NativeArray<ushort>(count), weighted ? new Vector(count) : null) { }

    /// <summary>The links that <see cref="Take"/> has not yet handed out.</summary>
    public long Left => sources.Length - Taken;

    private long Taken { get; set; }

    /// <summary>The next links, to be filled or read.</summary>
    public LinkRun Take(long count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Left);
        var run = new LinkRun
        {
            Sources = sources.Pointer + Taken,
            Targets = targets.Pointer + Taken,
            Weights = weights is null ? null : weights.Pointer + Taken,
            Count = count,
        };
        Taken += count;
        return run;
    }

    public PackedLinks AllToAll(ICommunicator world, long[] leaving, long[] arriving) =>
        new(
            world.AllToAll(sources, leaving, arriving),
            world.AllToAll(targets, leaving, arriving),
            weights is null ? null : world.AllToAll(weights, leaving, arriving)
        );

    public void Dispose()
    {
        sources.Dispose();
        targets.Dispose();
        weights?.Dispose();
    }
}
