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
    public static bool Holds(Graph graph, Jump dangling)
    {
        int first = graph.Block.First;
        long trap = HighestOfLowestReached(graph, dangling, row => first + row);
        return HighestOfLowestReached(graph, dangling, row => first + row == trap ? 0 : 1) == 0;
    }

    private static long HighestOfLowestReached(Graph graph, Jump dangling, Func<int, int> mark)
    {
        ICommunicator world = graph.Machine.World;
        Halo halo = graph.Halo;
        int rows = graph.Block.Rows;
        using var marks = new NativeArray<int>(rows);
        using var ghostMarks = new NativeArray<int>(halo.Ghosts);
        using var changed = new NativeArray<int>(0);
        ghostMarks.Span.Fill(int.MaxValue);
        for (int row = 0; row < rows; row++)
        {
            marks[row] = mark(row);
            changed.Add(row);
        }

        while (world.Any(changed.Length > 0))
        {
            FloodBackwards(graph, changed, marks, ghostMarks);
            using NativeArray<int> offered = world.AllToAll(ghostMarks, halo.GhostCounts, halo.SharedCounts);
            for (long i = 0; i < offered.Length; i++)
                Offer(halo.SharedRows[i], offered[i]);

            long lowest = int.MaxValue;
            for (int row = 0; row < rows; row++)
                lowest = dangling[row] > 0 ? Math.Min(lowest, marks[row]) : lowest;
            lowest = world.Reduce(lowest, Reduction.Min);
            for (int row = 0; row < rows; row++)
                Offer(row, graph.OutWeights[row] == 0 ? (int)lowest : int.MaxValue);
        }

        long highest = 0;
        foreach (int reached in marks.Span)
            highest = Math.Max(highest, reached);
        return world.Reduce(highest, Reduction.Max);

        void Offer(int row, int value)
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
        Graph graph,
        NativeArray<int> changed,
        NativeArray<int> marks,
        NativeArray<int> ghostMarks
    )
    {
        using var keys = new NativeArray<ulong>(changed.Length);
        for (long i = 0; i < changed.Length; i++)
            keys[i] = (ulong)marks[changed[i]];
        RadixSort.Sort(keys, changed);

        Stack<int> pending = [];
        for (long i = 0; i < changed.Length; i++)
        {
            int mark = (int)keys[i];
            if (marks[changed[i]] == mark)
                pending.Push(changed[i]);
            while (pending.TryPop(out int row))
            {
                foreach (int source in graph.Block.Row(row))
                {
                    int own = source - graph.Block.First;
                    bool isOwn = (uint)own < (uint)graph.Block.Rows;
                    ref int reached = ref isOwn ? ref marks[own] : ref ghostMarks[graph.Halo.PlaceOf(source)];
                    if (isOwn && mark < reached)
                        pending.Push(own);
                    reached = Math.Min(reached, mark);
                }
            }
        }

        changed.Resize(0);
    }
}
