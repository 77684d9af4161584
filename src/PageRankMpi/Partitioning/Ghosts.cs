using PageRankMpi.Distribution;

namespace PageRankMpi.Partitioning;

/// <summary>The halo exchange for the integers that partitioners pass about.</summary>
internal static class Ghosts
{
    /// <summary>Puts the ghosts' values after those of the own rows. Every rank calls it.</summary>
    public static void Fetch<T>(ICommunicator world, Halo halo, NativeArray<T> local)
        where T : unmanaged
    {
        local.Resize(halo.Columns);
        using NativeArray<T> packed = local.Gather(halo.SharedRows);
        world.Transfer(
            Message.PerRank(packed, halo.SharedCounts),
            Message.PerRank(local, halo.GhostCounts, start: halo.Rows)
        );
    }

    /// <summary>The page number of each column, in 32 bits as while loading.</summary>
    public static NativeArray<int> PageNumbers(Halo halo)
    {
        var numbers = new NativeArray<int>(halo.Columns);
        for (int column = 0; column < numbers.Length; column++)
            numbers[column] = checked((int)halo.PageOf(column).Number);
        return numbers;
    }
}
