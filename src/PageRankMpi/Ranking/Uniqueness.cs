using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;

namespace PageRankMpi.Ranking;

/// <summary>
/// Without damping, PageRank is unique only if the surfer has a single closed set of pages to end up in.
/// Give each page the lowest page number that it can reach. The highest of those lies in a closed set,
/// and that set is the only one if every page reaches it.
/// </summary>
internal static class Uniqueness
{
    /// <param name="dangling">Where dangling pages lead.</param>
    public static bool Holds(ICommunicator world, TransitionMatrix matrix, ProbabilityVector dangling)
    {
        PageId first = matrix.Halo.First;
        long trap = HighestOfLowestReached(world, matrix, dangling, row => (first + row).Number);
        return HighestOfLowestReached(world, matrix, dangling, row => (first + row).Number == trap ? 0 : 1) == 0;
    }

    private static long HighestOfLowestReached(
        ICommunicator world,
        TransitionMatrix matrix,
        ProbabilityVector dangling,
        Func<int, long> mark
    )
    {
        Halo halo = matrix.Halo;
        int rows = matrix.Rows;
        using var marks = new NativeArray<long>(rows);
        using var ghostMarks = new NativeArray<long>(halo.Ghosts.Length);
        using var changed = new NativeArray<int>(0);
        ghostMarks.Span.Fill(long.MaxValue);
        for (int row = 0; row < rows; row++)
        {
            marks[row] = mark(row);
            changed.Add(row);
        }

        while (world.Any(changed.Length > 0))
        {
            FloodBackwards(matrix.Csr, changed, marks, ghostMarks);
            using NativeArray<long> offered = world.AllToAll(ghostMarks, halo.GhostCounts, halo.SharedCounts);
            for (long i = 0; i < offered.Length; i++)
                Offer(halo.SharedRows[i], offered[i]);

            long lowest = long.MaxValue;
            for (int row = 0; row < rows; row++)
                lowest = dangling[row] > 0 ? Math.Min(lowest, marks[row]) : lowest;
            lowest = world.Reduce(lowest, Reduction.Min);
            for (int row = 0; row < rows; row++)
                Offer(row, matrix.Dangles(row) ? lowest : long.MaxValue);
        }

        long highest = 0;
        foreach (long reached in marks.Span)
            highest = Math.Max(highest, reached);
        return world.Reduce(highest, Reduction.Max);

        void Offer(int row, long value)
        {
            if (value < marks[row])
            {
                marks[row] = value;
                changed.Add(row);
            }
        }
    }

    /// <summary>
    /// Passes marks against the links, lowest first, so that each page is lowered once. Empties the list.
    /// </summary>
    private static void FloodBackwards(
        CsrMatrix csr,
        NativeArray<int> changed,
        NativeArray<long> marks,
        NativeArray<long> ghostMarks
    )
    {
        using var keys = new NativeArray<ulong>(changed.Length);
        for (long i = 0; i < changed.Length; i++)
            keys[i] = (ulong)marks[changed[i]];
        RadixSort.Sort(keys, changed);

        Stack<int> pending = [];
        for (long i = 0; i < changed.Length; i++)
        {
            long mark = (long)keys[i];
            if (marks[changed[i]] == mark)
                pending.Push(changed[i]);
            while (pending.TryPop(out int row))
            {
                foreach (int source in csr.Row(row))
                {
                    bool isOwn = source < csr.Rows;
                    ref long reached = ref isOwn ? ref marks[source] : ref ghostMarks[source - csr.Rows];
                    if (isOwn && mark < reached)
                        pending.Push(source);
                    reached = Math.Min(reached, mark);
                }
            }
        }

        changed.Resize(0);
    }
}
