using System.Diagnostics;
using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

[Verb("related", HelpText = "List the pages nearest to one, by personalised PageRank in its neighbourhood.")]
internal sealed class RelatedVerb : PageVerb
{
    [Option(
        "threshold",
        MetaValue = "T",
        Default = "1e-6",
        HelpText = "Rank is passed on while more than this waits for each link. Lower is slower and tighter."
    )]
    public string? Threshold { get; set; }

    public override string Example => "pagerank related wiki.tsv Physics";

    protected override double? NavigationWeight => base.NavigationWeight ?? 0;

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, machine =>
        {
            double alpha = Alpha.BelowOne;
            int top = Top.Count;
            double threshold = Number("--threshold", Threshold) is >= 1e-15 and < 1 and double given
                ? given
                : throw new InputException($"--threshold: found {Threshold}, expected 1e-15 to below 1");
            using LoadedGraph loaded = Load(machine, ReadOptions(), terminal);
            int seed = Find(loaded.Graph);
            var links = new StoredOutLinks(loaded.Graph);
            var clock = Stopwatch.StartNew();
            Neighbourhood near = LocalPush.From(links, seed, alpha, threshold);
            terminal.Note(
                $"error bound {Summary.Bound(near.ErrorBound)} in L1, all of it rank not yet placed; "
                    + $"{Summary.Count(near.Scores.Count, "page")} and "
                    + $"{Summary.Count(near.LinksVisited, "link")} visited in "
                    + $"{clock.Elapsed.TotalSeconds:F4} s"
            );
            terminal.Result(
                Summary.Table([
                    .. near
                        .Scores.Take(top)
                        .Select(page => new RankedPage(loaded.Graph.Labels.NameOf(page.Page), page.Score)),
                ])
            );
        });
}
