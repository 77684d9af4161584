using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>
/// Moves each cut between two blocks a little, to the row that fewest links cross. A sweep sees another rank's scores
/// one step late, so a cut through a tight site costs iterations, and one between two sites costs none.
/// </summary>
internal static class Seams
{
    /// <summary>The share of its links that a block may give up at each end, and so about what it may gain.</summary>
    private const double MostSlack = 0.05;

    /// <summary>With few blocks there are few cuts to mend, and the slowest rank matters more.</summary>
    private const double SlackPerBlock = 0.0075;

    /// <summary>Links are counted in the rows up to this many times the slack from the cut.</summary>
    private const int Reach = 3;

    /// <summary>A cut moves only if that leaves at most this share of the links that cross it.</summary>
    private const double WorthMoving = 0.8;

    /// <summary>The cuts near those between the ranks' blocks. Every rank calls it.</summary>
    public static Partition Near(ICommunicator world, RowBlock rows)
    {
        var matrix = new CsrMatrix(rows.Offsets, rows.Sources, null);
        int first = (int)rows.First.Number;
        var block = new Block(matrix, first, 0, rows.Rows, world.Size);
        int[] headEnds = world.Concatenate<int>([block.HeadEnd(1)]);
        int[] tailStarts = world.Concatenate<int>([block.TailStart(1)]);
        int rank = world.Rank;
        bool isLast = rank == world.Size - 1;

        // Each rank chooses the cut at its start, once the rank before has told it what crosses there.
        (int First, int Last) window = rank == 0 ? (0, 0) : (tailStarts[rank - 1], headEnds[rank]);
        using NativeArray<long> atStart = block.IntoHead(window);
        using NativeArray<long> atEnd = block.IntoTail(isLast ? (0, 0) : (tailStarts[rank], headEnds[rank + 1]));
        using var fromBefore = new NativeArray<long>(atStart.Length);
        world.Transfer(
            isLast ? [] : [Message.Of(rank + 1, atEnd, 0, atEnd.Length)],
            rank == 0 ? [] : [Message.Of(rank - 1, fromBefore, 0, fromBefore.Length)]
        );
        int start = window.First + Thinnest(fromBefore, atStart, first - window.First);
        return new Partition(new Ranges([.. world.Concatenate<int>([start]), (int)rows.Partition.Pages]).Counts);
    }

    /// <summary>The same cuts, for a graph that one rank holds whole.</summary>
    public static Ranges Near(CsrMatrix whole, Ranges cut)
    {
        int[] starts = [.. cut.Starts];
        for (int part = 1; part < cut.Parts; part++)
        {
            var before = new Block(whole, 0, cut.Starts[part - 1], cut.Starts[part], cut.Parts);
            var after = new Block(whole, 0, cut.Starts[part], cut.Starts[part + 1], cut.Parts);
            (int First, int Last) window = (before.TailStart(1), after.HeadEnd(1));
            using NativeArray<long> intoBefore = before.IntoTail(window);
            using NativeArray<long> intoAfter = after.IntoHead(window);
            starts[part] = window.First + Thinnest(intoBefore, intoAfter, cut.Starts[part] - window.First);
        }

        return new Ranges(starts);
    }

    /// <summary>The cut with fewest crossings, the nearest of equals, unless the present one will do.</summary>
    private static int Thinnest(NativeArray<long> intoBefore, NativeArray<long> intoAfter, int present)
    {
        int best = present;
        for (int cut = 0; cut < intoBefore.Length; cut++)
        {
            bool nearer = Math.Abs(cut - present) < Math.Abs(best - present);
            if (At(cut) < At(best) || (At(cut) == At(best) && nearer))
                best = cut;
        }

        return At(best) <= WorthMoving * At(present) ? best : present;

        long At(int cut) => intoBefore[cut] + intoAfter[cut];
    }

    /// <summary>Some consecutive rows of a matrix whose columns are page numbers.</summary>
    /// <param name="FirstPage">The page in the matrix's row 0.</param>
    private sealed record Block(CsrMatrix Matrix, int FirstPage, int Start, int End, int Blocks)
    {
        private double Slack => Math.Min(MostSlack, SlackPerBlock * Blocks) * Links(Start, End);

        /// <summary>The page after the first rows that hold some times the slack, or after a third.</summary>
        public int HeadEnd(int times)
        {
            double most = times * Slack;
            int row = Start;
            while (row - Start < (End - Start) / 3 && Links(Start, row + 1) <= most)
                row++;
            return FirstPage + row;
        }

        public int TailStart(int times)
        {
            double most = times * Slack;
            int row = End;
            while (End - row < (End - Start) / 3 && Links(row - 1, End) <= most)
                row--;
            return FirstPage + row;
        }

        public NativeArray<long> IntoHead((int First, int Last) window) =>
            Crossings(Start, HeadEnd(Reach) - FirstPage, window);

        public NativeArray<long> IntoTail((int First, int Last) window) =>
            Crossings(TailStart(Reach) - FirstPage, End, window);

        private long Links(int from, int to) => Matrix.Offsets[to] - Matrix.Offsets[from];

        /// <summary>For a cut before each page of a window, how many links into some rows cross it.</summary>
        private NativeArray<long> Crossings(int from, int to, (int First, int Last) window)
        {
            int cuts = window.Last - window.First + 1;
            var crossings = new NativeArray<long>(cuts + 1L);
            for (int row = from; row < to; row++)
            {
                // A link crosses the cuts after its lower end, up to its higher end.
                int afterTarget = Math.Clamp(FirstPage + row - window.First + 1, 0, cuts);
                foreach (int source in Matrix.Row(row))
                {
                    int afterSource = Math.Clamp(source - window.First + 1, 0, cuts);
                    crossings[Math.Min(afterSource, afterTarget)]++;
                    crossings[Math.Max(afterSource, afterTarget)]--;
                }
            }

            for (int cut = 1; cut < cuts; cut++)
                crossings[cut] += crossings[cut - 1];
            crossings.Resize(cuts);
            return crossings;
        }
    }
}
