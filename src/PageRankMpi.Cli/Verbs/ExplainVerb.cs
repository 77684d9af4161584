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
            (double alpha, int top) = Settings();
            using LoadedGraph loaded = Load(machine, ReadOptions(), terminal);
            Graph graph = loaded.Graph;
            int page = Find(loaded.Graph);

            // Ranking uses up the links, so what is needed of them is taken first.
            Dictionary<int, double> shares = [];
            for (long link = graph.Block.Offsets[page]; link < graph.Block.Offsets[page + 1]; link++)
            {
                int source = graph.Block.Sources[link];
                shares[source] =
                    shares.GetValueOrDefault(source) + (graph.Block.Weights?[link] ?? 1) / graph.OutWeights[source];
            }

            int[] dangling = [.. Enumerable.Range(0, graph.Pages).Where(other => graph.OutWeights[other] == 0)];
            using RankResult result = Ranker.Rank(graph, new RankOptions { Alpha = alpha });
            double score = result.Scores[page];
            List<(string From, double Amount)> links =
            [
                .. shares
                    .Select(link =>
                        (From: graph.Labels.NameOf(link.Key), Amount: alpha * link.Value * result.Scores[link.Key])
                    )
                    .OrderByDescending(link => link.Amount),
            ];
            (string From, double Amount)[] others =
                links.Count > top
                    ?
                    [
                        (
                            $"({Summary.Count(links.Count - top, "other link")})",
                            links.Skip(top).Sum(link => link.Amount)
                        ),
                    ]
                    : [];
            (string From, double Amount)[] rows =
            [
                .. links.Take(top),
                .. others,
                ("(teleport)", (1 - alpha) / graph.Pages),
                ("(dangling pages)", alpha * dangling.Sum(other => result.Scores[other]) / graph.Pages),
            ];

            terminal.Result(
                $"{Printable.Of(Page)}: score {score:0.00000000000000} (error bound "
                    + $"{Summary.Bound(result.ErrorBound!.Value)}), "
                    + $"place {1 + Enumerable.Range(0, graph.Pages).Count(other => result.Scores[other] > score):N0} "
                    + $"of {graph.Pages:N0}\n  share  amount            from\n"
                    + string.Concat(
                        rows.Select(row =>
                            $"{100 * row.Amount / score, 6:F2}%  {row.Amount:0.00000000000000}  "
                            + $"{Printable.Of(row.From)}\n"
                        )
                    )
            );
        });
}
