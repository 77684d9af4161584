using PageRankMpi.Formats;
using PageRankMpi.Graphs;

namespace PageRankMpi;

/// <summary>The library's ranking of a file, on one rank or many.</summary>
internal static class FileCall
{
    public static PageRankResult<string> Rank(Call<string> call, string path, WeightUse weights)
    {
        ArgumentNullException.ThrowIfNull(path);
        return call.Run(machine =>
        {
            call.RefusePages();
            Graph graph = GraphLoader.Load(machine, path, call.ReadOptions with { Weights = weights }).Graph;
            return call.Solve(graph, [.. Enumerable.Range(0, graph.Rows).Select(graph.Labels.NameOf)], page => page);
        });
    }
}
