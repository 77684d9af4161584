using System.Diagnostics;
using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking.Local;

namespace PageRankMpi.Cli.Verbs;

[Verb("related", HelpText = "List the pages nearest to one, by personalised PageRank in its neighbourhood.")]
internal sealed class RelatedVerb : PageVerb
{
    [Option(
        "threshold",
        MetaValue = "T",
        Default = "1e-6",
        HelpText = "Score is passed on while more than about this waits for each link. Lower gives tighter scores."
    )]
    public string? Threshold { get; set; }

    public override string Example => "pagerank related wiki.tsv Physics";

    protected override double? NavigationWeight => base.NavigationWeight ?? 0;

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, machine =>
        {
            var query = new NeighbourhoodQuery(Top.Count, Alpha.BelowOne)
            {
                Threshold = Number("--threshold", Threshold)!.Value,
            };
            query.Validate();
            using LoadedGraph loaded = Load(machine, ReadOptions(), terminal);
            Graph graph = loaded.Graph;
            int seed = Find(graph);
            SourceRows.SharedBy(graph);
            var clock = Stopwatch.StartNew();
            Neighbourhood near = RelatedPages.Of(graph, seed, query, () =>
                RelatedPages.BySolving(graph, seed, query, new())
            );
            terminal.Note(
                $"error bound {Summary.Bound(near.ErrorBound)} in L1; {Summary.Count(near.PagesVisited, "page")} and "
                    + $"{Summary.Count(near.LinksVisited, "link")} visited in {clock.Elapsed.TotalSeconds:F4} s"
            );
            terminal.Note(
                near.IsCertified
                    ? "these are proven to be the nearest pages, in their order apart from ties"
                    : "their order is not proven: rounding is too large at this --alpha"
            );
            terminal.Result(
                Summary.Table([.. near.Top.Select(page => new RankedPage(graph.Labels.NameOf(page.Page), page.Score))])
            );
        });
}
