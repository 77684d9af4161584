using CommandLine;
using PageRankMpi.Cli.Options;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

[Verb("hits", HelpText = "Compute hub and authority scores, each summing to 1.")]
internal sealed class HitsVerb : ParallelVerb
{
    private const int DefaultMaxIterations = 100_000;

    [Option(
        "output",
        MetaValue = "FILE",
        HelpText = "Write all scores as TSV, CSV or parts in DIR/, best authority first."
    )]
    public string? Output { get; set; }

    public TopOption Top { get; set; } = new();

    public StoppingOptions Stopping { get; set; } = new();

    public override string Example => "pagerank hits site.db --output hits.tsv";

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        var options = new RankOptions
        {
            Tolerance = Stopping.Tolerance,
            MaxIterations = Stopping.MaxIterations ?? DefaultMaxIterations,
            Progress = (iteration, error) =>
            {
                if (terminal.WantsProgress)
                    terminal.Progress($"iteration {iteration:N0}, estimated error {error:0.0e+0}");
            },
        };
        int top = Top.Count;
        world.OnRoot(() => OutputFile.RequireDistinct([Output], GraphFiles));
        ScoreOutput? output = ScoresTo(Output, world, terminal, severalColumns: true);

        using Team team = NewTeam(world);
        using LoadedGraph loaded = Load(new Machine(world, team), ReadOptions(), terminal);
        Graph graph = loaded.Graph.GiveAway();
        using RankResult hits = Ranker.Hits(graph, options);
        NativeArray<double> authorities = hits.Columns[0].Scores;
        NativeArray<double> hubs = hits.Columns[1].Scores;
        output?.Write(graph, authorities, ["hub", "authority"], [hubs, authorities]);
        terminal.Note(
            $"{Summary.Count(hits.Iterations, "iteration")}; the errors of all the scores add up to about "
                + $"{Summary.Bound(hits.Residual)} (an estimate: HITS has no proven bound)"
        );
        if (top > 0)
        {
            terminal.Result($"authorities\n{Summary.Table(ScoreWriter.Top(graph, authorities, top))}\n");
            terminal.Result($"hubs\n{Summary.Table(ScoreWriter.Top(graph, hubs, top))}");
        }

        if (hits.Converged)
            return ExitCode.Done;
        terminal.Error("not converged: raise --max-iterations or --tol");
        return ExitCode.NotConverged;
    }
}
