namespace PageRankMpi.Runtime;

/// <summary>
/// The SplitMix64 generator, started from a seed and an index. Seeding by page number makes generated
/// graphs and random vectors the same on any number of ranks, and in any release of .NET.
/// </summary>
internal struct SplitMix(ulong seed, long index)
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;
    private ulong _state = Mix(Mix(seed + GoldenRatio) + (ulong)index);

    public ulong Next() => Mix(_state += GoldenRatio);

    /// <summary>Uniform on [0, 1).</summary>
    public double Fraction() => (long)(Next() >> 11) * (1.0 / (1L << 53));

    public int Below(int limit) => (int)(((Next() >> 32) * (ulong)limit) >> 32);

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
