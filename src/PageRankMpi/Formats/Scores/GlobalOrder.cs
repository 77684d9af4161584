using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Scores;

/// <summary>
/// Finds places in the order of all ranks' scores without moving any. Pages are ordered by key and then by number, so
/// no two are equal, and bisection finds a bound with exactly the wanted number of pages below it, however many tie.
/// </summary>
internal static class GlobalOrder
{
    /// <summary>For each place, how many of this rank's pages come before it. Every rank calls it.</summary>
    /// <param name="first">The page in this rank's row 0.</param>
    public static int[] Locate(ICommunicator world, SortedScores sorted, PageId first, long[] places)
    {
        if (world.Size == 1)
            return Array.ConvertAll(places, place => (int)place);

        var searches = new Search[places.Length];
        searches.AsSpan().Fill(new Search { Most = (int)sorted.Keys.Length });
        int[] own = new int[places.Length];
        long[] below = new long[places.Length];
        int pageBits = (int)long.Log2(world.Reduce(first.Number + sorted.Keys.Length, Reduction.Max)) + 1;

        // Each bound is the largest with no more pages below it than wanted, and is found a bit at a time.
        bool exact = false;
        for (int bit = 63 + pageBits; bit >= 0 && !exact; bit--)
        {
            UInt128 step = UInt128.One << bit;
            for (int i = 0; i < places.Length; i++)
                below[i] = own[i] = CountBelow(searches[i].Bound | step, searches[i].Least, searches[i].Most);
            world.AllReduce(below, Reduction.Sum);
            exact = below.AsSpan().SequenceEqual(places);
            for (int i = 0; i < places.Length; i++)
                searches[i].Narrow(step, own[i], below[i] - places[i]);
        }

        return Array.ConvertAll(searches, search => search.Least);

        int CountBelow(UInt128 bound, int least, int most)
        {
            while (least < most)
            {
                int middle = least + (most - least) / 2;
                UInt128 page = ((UInt128)sorted.Keys[middle] << pageBits) | (ulong)(first + sorted.Rows[middle]).Number;
                if (page < bound)
                    least = middle + 1;
                else
                    most = middle;
            }

            return least;
        }
    }

    /// <summary>The leading bits of a bound, and between which counts of own pages it is known to lie.</summary>
    private struct Search
    {
        public UInt128 Bound;
        public int Least;
        public int Most;

        /// <param name="excess">How many more pages than wanted were below the bound with this bit set.</param>
        public void Narrow(UInt128 step, int own, long excess)
        {
            if (excess >= 0)
                Most = own;
            if (excess > 0)
                return;
            Least = own;
            Bound |= step;
        }
    }
}
