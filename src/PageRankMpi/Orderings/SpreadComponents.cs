using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Orderings;

internal readonly record struct ComponentCount(long Count, long Largest);

/// <summary>
/// Counts the components of a graph that is divided among ranks. Every page draws a distinct number, and the least
/// numbers spread along the links, as far as they can within a rank before each exchange. Every rank calls all of it.
/// </summary>
internal sealed class SpreadComponents(ICommunicator world, LinkMatrix inLinks, LinkMatrix outLinks)
{
    /// <summary>The group of the pages whose component is known.</summary>
    private const ulong Settled = 0;

    private readonly int _rows = inLinks.Rows;

    public ComponentCount Weak()
    {
        using var groups = new NativeArray<ulong>(_rows);
        groups.Span.Fill(1);
        using NativeArray<ulong> least = Spread([inLinks, outLinks], groups, round: 0);
        return Count(least, round: 0, _ => true);
    }

    /// <summary>
    /// A page is in the component of another if that is the least both of those that it reaches and of those that reach
    /// it. The pages of any component agree in these two numbers, which therefore split the rest into ever smaller
    /// groups. With fresh numbers each time that takes a logarithmic number of rounds.
    /// </summary>
    public ComponentCount Strong()
    {
        using var groups = new NativeArray<ulong>(_rows);
        for (int row = 0; row < _rows; row++)
            groups[row] = inLinks.Csr.Row(row).IsEmpty || outLinks.Csr.Row(row).IsEmpty ? Settled : 1;
        var all = new ComponentCount(world.Sum((long)groups.Span.Count(Settled)), 1);
        for (int round = 0; world.Any(groups.Span.ContainsAnyExcept(Settled)); round++)
        {
            using NativeArray<ulong> ahead = Spread([inLinks], groups, round);
            using NativeArray<ulong> behind = Spread([outLinks], groups, round);
            ComponentCount found = Count(ahead, round, row => groups[row] != Settled && ahead[row] == behind[row]);
            all = new ComponentCount(all.Count + found.Count, Math.Max(all.Largest, found.Largest));
            for (int row = 0; row < _rows; row++)
            {
                // Two groups that chance to get the same mark merely stay together for another round.
                bool isSettled = groups[row] == Settled || ahead[row] == behind[row];
                groups[row] = isSettled ? Settled : Scramble(Scramble(ahead[row]) + behind[row]) | 1;
            }
        }
        return all;
    }

    /// <summary>One to one, so that no two pages draw the same number.</summary>
    private static ulong Scramble(ulong number)
    {
        number = (number ^ (number >> 32)) * 0x9E3779B97F4A7C15;
        return (number ^ (number >> 29)) * 0xBF58476D1CE4E5B9;
    }

    private ulong Draw(int row, int round) => Scramble((ulong)(inLinks.Halo.First + row).Number + ((ulong)round << 48));

    /// <summary>
    /// For each page, the least number that comes to it along the rows of some matrices, within its group.
    /// </summary>
    private NativeArray<ulong> Spread(LinkMatrix[] matrices, NativeArray<ulong> groups, int round)
    {
        using var arena = new Arena();
        var least = new NativeArray<ulong>(_rows);
        NativeArray<int> seeds = arena.New<int>(0);
        for (int row = 0; row < _rows; row++)
        {
            least[row] = Draw(row, round);
            if (groups[row] != Settled)
                seeds.Add(row);
        }
        Flood[] floods = Array.ConvertAll(matrices, matrix => arena.Own(new Flood(world, matrix, groups, least)));
        NativeArray<int> stack = arena.New<int>(0);
        NativeArray<Offer> offers = arena.New<Offer>(0);
        while (world.Any(seeds.Length > 0))
        {
            FloodFrom(seeds, floods, least, stack);
            seeds.Resize(0);
            offers.Resize(0);
            Array.ForEach(floods, flood => flood.TakeOffers(offers));
            using NativeArray<Offer> arrived = world.Route(offers.Span, offer => offer.Rank);
            foreach (Offer offer in arrived.Span)
            {
                if (offer.Number >= least[offer.Row])
                    continue;
                least[offer.Row] = offer.Number;
                seeds.Add(offer.Row);
            }
        }
        return least;
    }

    /// <summary>The least seeds go first, so no page is lowered twice.</summary>
    private static void FloodFrom(
        NativeArray<int> seeds,
        Flood[] floods,
        NativeArray<ulong> least,
        NativeArray<int> stack
    )
    {
        using NativeArray<ulong> numbers = least.Gather(seeds);
        RadixSort.Sort(numbers, seeds);
        for (int seed = 0; seed < seeds.Length; seed++)
        {
            if (least[seeds[seed]] == numbers[seed])
                stack.Add(seeds[seed]);
            while (stack.Length > 0)
            {
                int row = stack[stack.Length - 1];
                stack.Resize(stack.Length - 1);
                foreach (Flood flood in floods)
                    flood.Push(row, stack);
            }
        }
    }

    /// <summary>
    /// A component's least page counts it, and its other pages are added up on a rank that its number picks.
    /// </summary>
    private ComponentCount Count(NativeArray<ulong> least, int round, Func<int, bool> takesPart)
    {
        long count = 0;
        Dictionary<ulong, long> others = [];
        for (int row = 0; row < _rows; row++)
        {
            if (!takesPart(row))
                continue;
            if (least[row] == Draw(row, round))
                count++;
            else
                CollectionsMarshal.GetValueRefOrAddDefault(others, least[row], out _)++;
        }
        KeyValuePair<ulong, long>[] own = [.. others];
        using NativeArray<KeyValuePair<ulong, long>> arrived = world.Route(own, pair =>
            (int)((pair.Key >> 8) % (uint)world.Size)
        );
        others.Clear();
        foreach ((ulong number, long pages) in arrived.Span)
            CollectionsMarshal.GetValueRefOrAddDefault(others, number, out _) += pages;
        return new ComponentCount(
            world.Sum(count),
            1 + world.Reduce(others.Values.DefaultIfEmpty().Max(), Reduction.Max)
        );
    }

    private readonly record struct Offer(int Rank, int Row, ulong Number);

    /// <summary>Passes numbers along the rows of one matrix, and keeps what it has for other ranks' pages.</summary>
    private sealed class Flood : IDisposable
    {
        private readonly LinkMatrix _matrix;
        private readonly NativeArray<ulong> _groups;
        private readonly NativeArray<ulong> _least;
        private readonly NativeArray<ulong> _ghostGroups;
        private readonly NativeArray<ulong> _ghostLeast;
        private readonly NativeArray<int> _lowered = new(0);

        public Flood(ICommunicator world, LinkMatrix matrix, NativeArray<ulong> groups, NativeArray<ulong> least)
        {
            _matrix = matrix;
            _groups = groups;
            _least = least;
            using NativeArray<ulong> shared = groups.Gather(matrix.Halo.SharedRows);
            _ghostGroups = world.AllToAll(shared, matrix.Halo.SharedCounts, matrix.Halo.GhostCounts);
            _ghostLeast = new NativeArray<ulong>(_ghostGroups.Length);
            _ghostLeast.Span.Fill(ulong.MaxValue);
        }

        public void Push(int row, NativeArray<int> stack)
        {
            ulong number = _least[row];
            ulong group = _groups[row];
            foreach (int column in _matrix.Csr.Row(row))
            {
                int ghost = column - _matrix.Rows;
                if (ghost < 0 && _least[column] > number && _groups[column] == group)
                {
                    _least[column] = number;
                    stack.Add(column);
                }
                else if (ghost >= 0 && _ghostLeast[ghost] > number && _ghostGroups[ghost] == group)
                {
                    _ghostLeast[ghost] = number;
                    _lowered.Add(ghost);
                }
            }
        }

        public void TakeOffers(NativeArray<Offer> offers)
        {
            Halo halo = _matrix.Halo;
            foreach (int ghost in _lowered.Span)
            {
                int owner = halo.Partition.Owner(halo.Ghosts[ghost]);
                offers.Add(
                    new Offer(owner, (int)(halo.Ghosts[ghost] - halo.Partition.First(owner)), _ghostLeast[ghost])
                );
            }
            _lowered.Resize(0);
        }

        public void Dispose()
        {
            _ghostGroups.Dispose();
            _ghostLeast.Dispose();
            _lowered.Dispose();
        }
    }
}
