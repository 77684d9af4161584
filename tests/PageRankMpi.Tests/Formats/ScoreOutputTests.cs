using System.Text;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Scores;
using Parquet;

namespace PageRankMpi.Tests;

internal sealed class ScoreOutputTests
{
    private static readonly string[] Labels = ["007", "=1+1", "a,\"b\"\tc", "é\e"];

    [Test]
    public void TsvEscapesControlCharacters() =>
        Assert.That(
            File.ReadAllText(Written(".tsv")),
            Is.EqualTo("page\tscore\n007\t1\n=1+1\t0.5\na,\"b\"\\tc\t0.25\né\\u001B\t0.125\n")
        );

    [Test]
    public void CsvQuotesAndDefusesFormulas() =>
        Assert.That(
            File.ReadAllText(Written(".csv")),
            Is.EqualTo("page,score\n007,1\n'=1+1,0.5\n\"a,\"\"b\"\"\tc\",0.25\né\\u001B,0.125\n")
        );

    [Test]
    public void JsonKeepsLabelsAsText() =>
        Assert.That(
            Command
                .Json(Written(".json"))
                .EnumerateArray()
                .Select(row => (row.GetProperty("page").GetString(), row.GetProperty("score").GetDouble())),
            Is.EqualTo(Labels.Zip([1, 0.5, 0.25, 0.125]))
        );

    [Test]
    public async Task ParquetKeepsLabelsAsText()
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(Written(".parquet"));
        using ParquetRowGroupReader group = reader.OpenRowGroupReader(0);
        string?[] pages = new string?[4];
        double[] scores = new double[4];
        await group.ReadAsync(reader.Schema.DataFields[0], pages.AsMemory());
        await group.ReadAsync(reader.Schema.DataFields[1], scores.AsMemory());
        Assert.That(pages.Zip(scores), Is.EqualTo(Labels.Zip([1, 0.5, 0.25, 0.125])));
    }

    [Test]
    public void NpyIsAnAlignedArrayOfRecords()
    {
        byte[] bytes = File.ReadAllBytes(Written(".npy"));
        int start = 10 + BitConverter.ToUInt16(bytes, 8);
        Assert.That(
            Encoding.ASCII.GetString(bytes, 10, start - 10),
            Does.Contain("[('page', '<U7'), ('score', '<f8')]").And.Contain("(4,)")
        );
        Assert.That((start % 64, bytes.Length - start), Is.EqualTo((0, 4 * 36)));
        Assert.That(
            (Encoding.UTF32.GetString(bytes, start + 36, 28), BitConverter.ToDouble(bytes, start + 64)),
            Is.EqualTo(("=1+1\0\0\0", 0.5))
        );
    }

    /// <summary>Writes scores of 1, 1/2, 1/4 and 1/8 from three ranks.</summary>
    private static string Written(string extension)
    {
        string graph = Places.Write("source,target\n007,=1+1\n\"a,\"\"b\"\"\tc\",é\e\n");
        string path = Places.Fresh("scores" + extension);
        ThreadWorld.Run(3, 2, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(machine, graph, new());
            using var scores = new NativeArray<double>([
                .. Enumerable
                    .Range((int)loaded.Graph.Halo.First.Number, loaded.Graph.Rows)
                    .Select(page => Math.Pow(0.5, page)),
            ]);
            new ScoreOutput(machine.World, path).Write(loaded.Graph, scores);
            return 0;
        });
        return path;
    }
}
