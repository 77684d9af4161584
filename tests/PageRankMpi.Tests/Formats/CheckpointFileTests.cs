using PageRankMpi.Distribution;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Tests;

internal sealed class CheckpointFileTests
{
    /// <summary>
    /// No such vector fits in memory, so the ranks hold only its last pages, and the file is mostly a hole.
    /// </summary>
    [Test]
    [Platform("Linux")]
    public void PagesBeyond32BitsAreSavedByThreeRanksAndReadByTwo()
    {
        const long First = (1L << 32) - 1000;
        const int Held = 6000;
        string path = Places.Fresh("checkpoint.prc");
        ThreadWorld.Run(3, 1, machine =>
        {
            int rank = machine.World.Rank;
            IEnumerable<int> own = Enumerable.Range(rank * Held / 3, Held / 3);
            using var scores = new NativeArray<double>([.. own.Select(page => page + 0.5)]);
            var header = new CheckpointHeader(First + Held, 1, 2, 3);
            OutputFile? file = rank == 0 ? new OutputFile(path) : null;
            CheckpointFile.WriteStretch(machine.World, new PageId(First + own.First()), scores, header, file);
            return 0;
        });
        double[][] read = ThreadWorld.Run(2, 1, machine =>
        {
            using var scores = new NativeArray<double>(Held / 2);
            CheckpointFile.ReadStretch(machine.World, new PageId(First + machine.World.Rank * Held / 2), scores, path);
            return scores.Span.ToArray();
        });
        Assert.That(read.SelectMany(part => part), Is.EqualTo(Enumerable.Range(0, Held).Select(page => page + 0.5)));

        using var bytes = new BinaryReader(File.OpenRead(path));
        bytes.BaseStream.Position = 64 + 8 * (1L << 32);
        Assert.That(bytes.ReadDouble(), Is.EqualTo(1000.5));
    }
}
