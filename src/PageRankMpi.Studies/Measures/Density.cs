using System.Text.Json.Nodes;
using PageRankMpi.Graphs;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Studies.Measures;

/// <summary>
/// A spy plot's data: the links counted in a square of bins, so that its size does not depend on the graph's.
/// </summary>
internal static class Density
{
    public const int MostBins = 200;

    /// <summary>A count is stored in one byte, as this many times its logarithm to base 2.</summary>
    private const double Steps = 6;

    /// <param name="order">The old row for each new one.</param>
    public static JsonNode Of(CsrMatrix block, NativeArray<int> order)
    {
        int bins = Math.Min(MostBins, block.Rows);
        using var binOf = new NativeArray<byte>(block.Rows);
        for (int place = 0; place < block.Rows; place++)
            binOf[order[place]] = (byte)((long)place * bins / block.Rows);
        long[] counts = new long[bins * bins];
        for (int row = 0; row < block.Rows; row++)
        {
            foreach (int source in block.Row(row))
                counts[binOf[row] * bins + binOf[source]]++;
        }

        return Convert.ToBase64String(
            Array.ConvertAll(counts, count => count == 0 ? (byte)0 : (byte)(1 + Math.Round(Steps * Math.Log2(count))))
        );
    }

    /// <summary>The plot. Its counts are within 6%.</summary>
    public static HeatMap Map(JsonNode stored, int pages) =>
        new(
            Array.ConvertAll(Convert.FromBase64String((string)stored!), level =>
                level == 0 ? 0 : Math.Pow(2, (level - 1) / Steps)
            ),
            pages,
            "Source page",
            "Target page",
            "Links in a bin"
        );
}
