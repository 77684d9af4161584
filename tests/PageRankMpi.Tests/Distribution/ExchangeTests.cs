using PageRankMpi.Distribution;

namespace PageRankMpi.Tests;

internal sealed class ExchangeTests
{
    /// <summary>Each digit is a rank's host.</summary>
    private static readonly string[] Placements = ["00000", "00011", "01010", "01112", "01234"];

    /// <summary>Page p is read by every rank r with p + r not divisible by 3. Two ranks have no pages.</summary>
    private static readonly int[] Rows = [7, 0, 300, 1, 0];

    [Test]
    public void GhostsAndSumsArriveHoweverTheRanksAreGrouped(
        [Values(ExchangeKind.Allgather, ExchangeKind.Halo, ExchangeKind.Ring)] ExchangeKind kind,
        [ValueSource(nameof(Placements))] string hosts
    )
    {
        int[] mistakes = OnEachRank(kind, hosts, exchange =>
        {
            Halo halo = exchange.Halo;
            using var local = new NativeArray<double>(halo.Columns);
            int[] columns = [.. Enumerable.Range(0, halo.Columns)];
            int wrong = 0;

            // No reduction keeps the ranks in step here, so a missing barrier shows as another round's values.
            for (int round = 1; round <= 30; round++)
            {
                Array.ForEach(columns, column => local[column] = column < halo.Rows ? Value(column) : -1);
                exchange.UpdateGhosts(local);
                wrong += columns.Count(column => local[column] != Value(column));
                if (round % 3 == 0)
                {
                    exchange.AddToOwners(local);
                    wrong += columns[..halo.Rows].Count(row => local[row] != Value(row) * (1 + Readers(row)));
                }

                double Value(int column) => 1000 * round + halo.PageOf(column).Number;
            }

            return wrong;

            int Readers(int row) =>
                Enumerable
                    .Range(0, Rows.Length)
                    .Count(rank => rank != exchange.World.Rank && Reads(rank, halo.PageOf(row).Number));
        });
        Assert.That(mistakes, Is.All.Zero);
    }

    [Test]
    public void AnEntryCrossesToEachHostOnce([ValueSource(nameof(Placements))] string hosts)
    {
        Traffic[] sent = OnEachRank(ExchangeKind.Allgather, hosts, exchange => exchange.Sent);
        long vector = sizeof(double) * Rows.Sum();
        Assert.That(sent.Sum(rank => rank.Bytes), Is.EqualTo(vector * (Rows.Length - 1)));
        Assert.That(sent.Sum(rank => rank.BytesToOtherHosts), Is.EqualTo(vector * (hosts.Distinct().Count() - 1)));
        Assert.That(sent.Select(rank => rank.CopiesOnHost), Is.All.EqualTo(1));
    }

    [Test]
    public void WhatIsReportedIsWhatIsSent(
        [Values(ExchangeKind.Allgather, ExchangeKind.Halo)] ExchangeKind kind,
        [Values("00000", "00011", "01010", "01112")] string hosts
    )
    {
        var bytes = OnEachRank(kind, hosts, exchange =>
        {
            var world = (ThreadWorld)exchange.World;
            using var local = new NativeArray<double>(exchange.Halo.Columns);
            long before = world.BytesPosted;
            exchange.UpdateGhosts(local);
            return (Posted: world.BytesPosted - before, Reported: exchange.Sent.BytesToOtherHosts);
        });
        Assert.That(bytes.Select(rank => rank.Posted), Is.EqualTo(bytes.Select(rank => rank.Reported)));
    }

    private static bool Reads(int rank, long page) => (page + rank) % 3 != 0;

    private static T[] OnEachRank<T>(ExchangeKind kind, string hosts, Func<Exchange, T> job)
    {
        return ThreadWorld.Run(Rows.Length, threads: 1, OnRank, rank => hosts[rank]);

        T OnRank(Machine machine)
        {
            int[] read = [.. Enumerable.Range(0, Rows.Sum()).Where(page => Reads(machine.World.Rank, page))];
            using var pages = new NativeArray<int>(read);
            using Halo halo = Halo.Localise(machine, new Partition(Rows), pages);
            using Exchange exchange = Exchange.Create(kind, machine.World, halo);
            return job(exchange);
        }
    }
}
