using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>The formats that hold a link in each row of a table.</summary>
internal static class TableFormats
{
    public static IReadOnlyList<GraphFormat> All { get; } =
    [
        new("edges", [".edges", ".tsv", ".txt", ".el", ".edgelist", ".e"], EdgeListReader.Read, TextWriters.Edges)
        {
            TakesVertices = true,
        },
        new("csv", [".csv"], EdgeListReader.Read, TextWriters.Csv) { TakesVertices = true },
        new("parquet", [".parquet"], ParquetEdgeReader.Read) { TakesVertices = true },
    ];
}
