using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;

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
            var options = new RankOptions { Alpha = alpha };
            using RankResult result = Ranker.Rank(graph, options);

            var sources = ScoreSources.Of(graph, options, result.Scores.Span, page);
            double score = sources.Score;
            string bound = Summary.Bound(result.ErrorBound!.Value);
            terminal.Result(
                $"{Printable.Of(Page)}: score {score:0.00000000000000} (error bound {bound}), "
                    + $"place {sources.Place:N0} of {graph.Pages:N0}\n  share  amount            from\n"
            );
            foreach ((string from, double amount) in Rows(graph, sources, top))
                terminal.Result($"{100 * amount / score, 6:F2}%  {amount:0.00000000000000}  {Printable.Of(from)}\n");
        });

    private static List<(string From, double Amount)> Rows(Graph graph, ScoreSources sources, int top)
    {
        List<(int Row, double Amount)> links = sources.FromLinks;
        List<(string, double)> rows = [.. links.Take(top).Select(link => (graph.Labels.NameOf(link.Row), link.Amount))];
        if (links.Count > top)
            rows.Add(($"({Summary.Count(links.Count - top, "other link")})", links.Skip(top).Sum(link => link.Amount)));
        rows.Add(("(teleport)", sources.FromTeleport));
        rows.Add(("(dangling pages)", sources.FromDangling));
        return rows;
    }
}
