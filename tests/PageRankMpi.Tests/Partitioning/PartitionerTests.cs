using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Partitioning;

namespace PageRankMpi.Tests;

internal sealed class PartitionerTests
{
    private static PartitionKind[] Searching =>
        [
            PartitionKind.Graph,
            PartitionKind.Hypergraph,
            PartitionKind.Site,
            PartitionKind.SiteSp,
            PartitionKind.SitePs,
            PartitionKind.Clusters,
        ];

    [Test]
    public void PlantedClustersAreFound([ValueSource(nameof(Searching))] PartitionKind kind)
    {
        // Host h links only to the hosts that equal it modulo 4, so 4 parts need no volume, though any contiguous cut
        // has plenty.
        var random = new Random(1);
        string path = Places.Write(
            string.Concat(
                from host in Enumerable.Range(0, 400)
                from link in Enumerable.Range(0, 60)
                select $"http://h{host:000}.test/{link % 10} "
                    + $"http://h{(link < 40 ? host : host % 4 + 4 * random.Next(100)):000}.test/{random.Next(10)}\n"
            )
        );
        PartitionQuality quality = Quality(path, kind, 4);
        PartitionQuality contiguous = Quality(path, PartitionKind.Nnz, 4);
        Assert.That(quality.LinkImbalance, Is.LessThanOrEqualTo(1.05));
        Assert.That(quality.Volume, Is.LessThan(contiguous.Volume * (kind == PartitionKind.Site ? 0.9 : 0.05)));
    }

    [Test]
    public void TheReportedVolumeIsWhatARunSends(
        [Values(
            PartitionKind.Nnz,
            PartitionKind.Seams,
            PartitionKind.Hypergraph,
            PartitionKind.Hash,
            PartitionKind.Clusters
        )]
            PartitionKind kind
    )
    {
        string path = KernelTests.Generated(GeneratorKind.Web, 8_000);
        long[] sent = ThreadWorld.Run(5, 1, machine =>
        {
            using LoadedGraph loaded = Partitioners.Apply(
                GraphLoader.Load(machine, path, new() { Partition = kind }),
                kind
            );
            return loaded.Graph.Halo.SharedRows.Length;
        });
        PartitionQuality quality = Quality(path, kind, 5);
        Assert.That((sent.Sum(), sent.Max()), Is.EqualTo((quality.Volume, quality.LargestVolume)));
    }

    [Test]
    public void MigrationChangesNoScore([ValueSource(nameof(Searching))] PartitionKind kind)
    {
        RequireMetis(kind);
        var job = new Job(KernelTests.Generated(GeneratorKind.Web, 8_000))
        {
            Ranks = 3,
            Read = new() { Partition = kind },
            Options = new() { Iterations = 4 },
        };
        Assert.That(job.Rank().ErrorFrom(KernelTests.Pushed(GeneratorKind.Web, 8_000, 0.85, 4)), Is.LessThan(1e-12));
    }

    [Test]
    public void VersionOneOfASavedPartitionStillOpens()
    {
        Job job = Job.Of("a b\nb c\nc a\n") with { Ranks = 2, SavedPartition = Places.Sample("v1.parts") };
        Assert.That(job.Rank().Scores.Keys, Is.EqualTo(new[] { "b", "a", "c" }));
        Assert.That((job with { Ranks = 3 }).Refusal(), Does.Contain("parts 3' for this number of processes"));
        Assert.That((job with { Path = Places.Write("a b\nb c\nc d\n") }).Refusal(), Does.Contain("no part for 1 of"));
        Assert.That((job with { Path = Places.Write("a b\n") }).Refusal(), Does.Contain("line 4: found 'c'"));
    }

    private static void RequireMetis(PartitionKind kind)
    {
        if (kind == PartitionKind.Graph && !MetisLibrary.IsInstalled)
            Assert.Ignore("skipped: METIS is not installed");
    }

    private static PartitionQuality Quality(string path, PartitionKind kind, int count)
    {
        RequireMetis(kind);
        return ThreadWorld.Run(1, 1, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(machine, path, new());
            using NativeArray<int> parts = Partitioners.Assign(loaded.Graph, kind, count);
            return PartitionQuality.Of(loaded.Graph.InLinks.Csr, parts, count);
        })[0];
    }
}
