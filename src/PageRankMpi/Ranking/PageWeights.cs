using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Ranking;

/// <summary>Weights on pages that the user names: in a file of <c>page weight</c> lines, or one by one with weight 1.</summary>
internal sealed record PageWeights(string? File, IReadOnlyList<string> Seeds)
{
    /// <summary>This rank's part of the weights, scaled to sum to 1. A page named twice in the file gets both weights.</summary>
    /// <param name="unknown">If given, pages that are not in the graph are counted and reported here, and are no error.</param>
    public Vector Resolve(Graph graph, Action<long>? unknown = null)
    {
        ICommunicator world = graph.Machine.World;
        using var own = new NameTable();
        using var rows = new NativeArray<int>(0);
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        for (int row = 0; graph.Labels is TextLabels && row < graph.Block.Rows; row++)
        {
            if (own.Intern(graph.Labels.Of(graph.Block.First + row, scratch)) == rows.Length)
                rows.Add(row);
        }

        using var sums = new NativeArray<CompensatedSum>(graph.Block.Rows);
        long missing = 0;
        foreach (WeightedPages batch in File is null ? [WeightedPages.Of(Seeds.Distinct().Select(Encoding.UTF8.GetBytes))] : PageWeightFile.Read(world, File))
        {
            long[] found = new long[(batch.Count + 63) / 64];
            for (int i = 0; i < batch.Count; i++)
            {
                if (RowOf(batch.Name(i)) is not (>= 0 and int row))
                    continue;
                sums[row].Add(batch.Weights[i]);
                found[i / 64] |= 1L << i;
            }

            world.AllReduce(found, Reduction.BitwiseOr);
            foreach (int i in Enumerable.Range(0, batch.Count).Where(i => (found[i / 64] & (1L << i)) == 0))
            {
                string problem = $"found {Printable.Quote(batch.Name(i))}, expected a page of the graph";
                missing += unknown is not null ? 1 : throw (File is null ? new InputException($"--seed: {problem}") : InputException.AtLine(File, batch.Lines[i], problem));
            }
        }

        if (missing > 0)
            unknown!(missing);
        return Normalised(world, sums);

        int RowOf(ReadOnlySpan<byte> name)
        {
            if (graph.Labels is not NumberedLabels numbered)
                return own.Find(name) is >= 0 and int index ? rows[index] : -1;
            long number = NameOrder.AsInteger(name), row = number - numbered.First - graph.Block.First;
            return number >= 0 && row >= 0 && row < graph.Block.Rows ? (int)row : -1;
        }
    }

    private Vector Normalised(ICommunicator world, NativeArray<CompensatedSum> sums)
    {
        CompensatedSum own = default;
        foreach (CompensatedSum sum in sums.Span)
            own.Add(sum.Value);
        double total = world.Sum(own.Value);
        if (total == 0)
            throw new InputException($"{File}: found no page of the graph with a weight above 0, expected at least one");
        var weights = new Vector(sums.Length);
        for (long row = 0; row < sums.Length; row++)
            weights[row] = sums[row].Value / total;
        return weights;
    }
}
