using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

[Verb("explain", HelpText = "Show which links give a page its score.")]
internal sealed class ExplainVerb : PageVerb
{
    public override string Example => "pagerank explain wiki.tsv Physics";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, machine =>
        {
            double alpha = Alpha.BelowOne;
            int top = Top.Count;
            using LoadedGraph loaded = Load(machine, ReadOptions(), terminal);
            Graph graph = loaded.Graph;
            int page = Find(graph);
            using RankResult result = Ranker.Rank(graph, new RankOptions { Alpha = alpha });

            double score = result.Scores[page];
            int place = 1 + Enumerable.Range(0, graph.Rows).Count(other => result.Scores[other] > score);
            string bound = Summary.Bound(result.ErrorBound!.Value);
            terminal.Result(
                $"{Printable.Of(Page)}: score {score:0.00000000000000} (error bound {bound}), "
                    + $"place {place:N0} of {graph.Pages:N0}\n  share  amount            from\n"
            );
            foreach ((string from, double amount) in Contributions(graph, result.Scores, page, alpha, top))
                terminal.Result($"{100 * amount / score, 6:F2}%  {amount:0.00000000000000}  {Printable.Of(from)}\n");
        });

    /// <summary>The terms of a page's row of x = α (Pᵀx + u dᵀx) + (1 − α) v, the largest links first.</summary>
    private static List<(string From, double Amount)> Contributions(
        Graph graph,
        NativeArray<double> scores,
        int page,
        double alpha,
        int top
    )
    {
        TransitionMatrix matrix = graph.Transitions;
        Dictionary<int, double> amounts = [];
        for (long link = matrix.Csr.Offsets[page]; link < matrix.Csr.Offsets[page + 1]; link++)
        {
            int source = matrix.Csr.Columns[link];
            double share = matrix.Csr.WeightOf(link) * matrix.Scale[source];
            amounts[source] = amounts.GetValueOrDefault(source) + alpha * share * scores[source];
        }

        List<KeyValuePair<int, double>> links = [.. amounts.OrderByDescending(link => link.Value)];
        List<(string, double)> rows = [.. links.Take(top).Select(link => (graph.Labels.NameOf(link.Key), link.Value))];
        if (links.Count > top)
            rows.Add(($"({Summary.Count(links.Count - top, "other link")})", links.Skip(top).Sum(link => link.Value)));
        double dangling = Enumerable.Range(0, graph.Rows).Where(matrix.Dangles).Sum(other => scores[other]);
        rows.Add(("(teleport)", (1 - alpha) / graph.Pages));
        rows.Add(("(dangling pages)", alpha * dangling / graph.Pages));
        return rows;
    }
}
