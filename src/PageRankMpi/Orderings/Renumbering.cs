using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Orderings;

/// <summary>Builds the layouts in which pages have new numbers. Each costs a few passes over the links.</summary>
internal static unsafe class Renumbering
{
    private const int DegreeGroups = 32;

    /// <summary>Every rank calls it.</summary>
    /// <inheritdoc cref="RenumberedMatrix(Distribution.Machine, TransitionMatrix, NativeArray{int}, int, bool)"/>
    public static RenumberedMatrix Layout(
        Backend backend,
        TransitionMatrix matrix,
        Arrangement arrangement,
        int sweepers,
        bool replace
    ) =>
        matrix.Layouts.Get((matrix, arrangement, sweepers), () =>
            new RenumberedMatrix(backend.Machine, matrix, Order(matrix, arrangement), sweepers, replace)
        );

    /// <summary>The old row for each new one.</summary>
    public static NativeArray<int> Order(TransitionMatrix matrix, Arrangement arrangement)
    {
        var order = new NativeArray<int>(matrix.Rows);
        Span<int> live = order.Span[..SplitOffDangling(matrix.Scale.Span, order.Span)];
        if (arrangement == Arrangement.BreadthFirst)
            Search(matrix, live);
        if (arrangement == Arrangement.ByDegree)
            GroupByDegree(matrix.Scale.Span, live);
        if (arrangement is Arrangement.Reversed or Arrangement.BreadthFirst)
            live.Reverse();
        return order;
    }

    /// <summary>
    /// Lists the pages with links out and then the others, both rising. Returns the number of the first.
    /// </summary>
    public static int SplitOffDangling(ReadOnlySpan<double> scale, Span<int> rows, int firstRow = 0)
    {
        int front = 0;
        int back = rows.Length - 1;
        for (int i = 0; i < rows.Length; i++)
        {
            // Written at both ends, and kept at one, to spare a branch that cannot be predicted.
            int dangles = scale[i] == 0 ? 1 : 0;
            rows[front] = rows[back] = firstRow + i;
            front += 1 - dangles;
            back -= dangles;
        }

        rows[front..].Reverse();
        return front;
    }

    private static void Search(TransitionMatrix matrix, Span<int> live)
    {
        long* offsets = matrix.Csr.Offsets.Pointer;
        int* columns = matrix.Csr.Columns.Pointer;
        using var visits = new NativeArray<int>(live.Length);
        using var marks = new NativeArray<ulong>(matrix.Halo.Columns / 64 + 1);
        int* queue = visits.Pointer;
        ulong* isOpen = marks.Pointer;
        foreach (int row in live)
            isOpen[row >> 6] |= 1UL << row;

        int head = 0;
        int tail = 0;
        foreach (int root in live)
        {
            if ((isOpen[root >> 6] & (1UL << root)) == 0)
                continue;
            isOpen[root >> 6] ^= 1UL << root;
            for (queue[tail++] = root; head < tail; head++)
            {
                // Past the tail the queue holds zeros, which name a row too.
                Prefetch.Near(offsets + queue[head + 15]);
                Prefetch.Near(columns + offsets[queue[head + 7]]);
                for (
                    int* link = columns + offsets[queue[head]], end = columns + offsets[queue[head] + 1];
                    link < end;
                    link++
                )
                {
                    int source = *link;
                    ulong bit = isOpen[source >> 6] & (1UL << source);
                    isOpen[source >> 6] ^= bit;
                    queue[tail] = bit != 0 ? source : 0;
                    tail += bit != 0 ? 1 : 0;
                }
            }
        }

        visits.Span.CopyTo(live);
    }

    private static void GroupByDegree(ReadOnlySpan<double> scale, Span<int> live)
    {
        Span<int> next = stackalloc int[DegreeGroups + 1];
        foreach (int row in live)
            next[GroupOf(scale[row]) + 1]++;
        for (int group = 1; group < next.Length; group++)
            next[group] += next[group - 1];

        using var rows = new NativeArray<int>(live);
        foreach (int row in rows.Span)
            live[next[GroupOf(scale[row])]++] = row;

        // With weights, their sum stands in for the degree.
        static int GroupOf(double scale) => Math.Clamp(Math.ILogB(scale) + DegreeGroups - 1, 0, DegreeGroups - 1);
    }
}
