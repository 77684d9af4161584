namespace PageRankMpi.Distribution;

internal enum PartitionKind
{
    Auto,

    /// <summary>The same number of rows on each rank.</summary>
    Rows,

    /// <summary>The same number of links on each rank.</summary>
    Nnz,

    /// <summary>The same work on each rank, counting links and the vector operations on rows.</summary>
    Cost,

    /// <summary>Nearly the same number of links, with each cut moved to where few links cross.</summary>
    Seams,

    /// <summary>METIS. This kind and those after it start from <see cref="Cost"/>, and then move pages.</summary>
    Graph,
    Hypergraph,

    /// <summary>Compressed site by site (SS).</summary>
    Site,
    SiteSp,
    SitePs,
    Hash,

    /// <summary>Clusters found from the links by all ranks together.</summary>
    Clusters,
}

/// <summary>Cuts the rows into consecutive blocks so that the heaviest block is as light as it can be.</summary>
internal static class ContiguousCut
{
    /// <summary>The partition of a kind, given the number of links before each row.</summary>
    /// <param name="rowCost">What a row costs, in links, for <see cref="PartitionKind.Cost"/>.</param>
    public static Ranges Of(PartitionKind kind, int pages, int parts, Func<int, long> linksBefore, int rowCost) =>
        kind == PartitionKind.Rows
            ? Ranges.Equal(pages, parts)
            : Balance(pages, parts, row => Load(kind, linksBefore(row), row, rowCost));

    /// <summary>What a kind of partition balances.</summary>
    public static long Load(PartitionKind kind, long links, long rows, int rowCost) =>
        kind switch
        {
            PartitionKind.Nnz => links,
            PartitionKind.Seams => SweepLoad(links, rows),
            _ => links + rowCost * rows,
        };

    /// <summary>What sweeping some rows costs. A row counts just enough to spread those with no links.</summary>
    public static long SweepLoad(long links, long rows) => 4 * links + rows;

    /// <summary>
    /// Bisects on the heaviest load. Filling each block to that load would leave the last ranks nearly
    /// idle, so each cut then goes as near to an even share of the rest as the load allows.
    /// </summary>
    public static Ranges Balance(int pages, int parts, Func<int, long> before)
    {
        long total = before(pages);
        if (parts == 1 || total <= 0)
            return Ranges.Equal(pages, parts);

        long low = total / parts;
        long high = total;
        while (low < high)
        {
            long load = low + (high - low) / 2;
            if (EarliestStarts(load)[0] == 0)
                high = load;
            else
                low = load + 1;
        }

        int[] earliest = EarliestStarts(low);
        int[] starts = new int[parts + 1];
        for (int part = 1; part < parts; part++)
        {
            int previous = starts[part - 1];
            long done = before(previous);
            long share = done + (total - done) / (parts - part + 1);
            int nearest = FirstReaching(share, previous, pages);
            if (nearest > previous && share - before(nearest - 1) < before(nearest) - share)
                nearest--;
            int latest = total - done <= low ? pages : FirstReaching(done + low + 1, previous, pages) - 1;
            starts[part] = Math.Max(Math.Max(previous, earliest[part]), Math.Min(nearest, latest));
        }

        starts[parts] = pages;
        return new Ranges(starts);

        // Where each block starts when blocks are filled to a load from the last row backwards.
        int[] EarliestStarts(long load)
        {
            int[] cuts = new int[parts + 1];
            cuts[parts] = pages;
            for (int part = parts - 1; part >= 0; part--)
                cuts[part] = FirstReaching(before(cuts[part + 1]) - load, 0, cuts[part + 1]);
            return cuts;
        }

        int FirstReaching(long load, int from, int to)
        {
            while (from < to)
            {
                int middle = from + (to - from) / 2;
                if (before(middle) >= load)
                    to = middle;
                else
                    from = middle + 1;
            }

            return from;
        }
    }
}
