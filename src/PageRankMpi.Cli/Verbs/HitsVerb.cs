using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

[Verb("hits", HelpText = "Compute hub and authority scores, each summing to 1.")]
internal sealed class HitsVerb : ParallelVerb
{
    [Option("output", MetaValue = "FILE", HelpText = "Write all scores as TSV or CSV, best authority first.")]
    public string? Output { get; set; }

    [Option("top", MetaValue = "K", Default = "10", HelpText = "Rows to print of each.")]
    public string? Top { get; set; }

    [Option("tol", MetaValue = "T", Default = "1e-10", HelpText = "Limit on the estimated L1 error.")]
    public string? Tolerance { get; set; }

    [Option(
        "max-iterations",
        MetaValue = "N",
        Default = "100000",
        HelpText = "Stop there, write the result and exit with 3."
    )]
    public string? MaxIterations { get; set; }

    public override string Example => "pagerank hits site.db --output hits.tsv";

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        double tolerance = Number("--tol", Tolerance)!.Value;
        int top = Integer("--top", Top, 0)!.Value;
        int limit = Integer("--max-iterations", MaxIterations, 1)!.Value;
        new RankOptions { Tolerance = tolerance }.Validate();
        ScoreWriter.RequireColumns(Output);
        OutputFile? output = null;
        world.OnRoot(() => output = Output is null ? null : CheckedOutput(Output));

        using Team team = NewTeam(world);
        using LoadedGraph loaded = Load(new Machine(world, team), ReadOptions(), terminal);
        using HitsResult hits = Hits.Of(loaded.Graph, tolerance, limit);
        if (Output is not null)
        {
            ScoreWriter.WriteColumns(
                loaded.Graph,
                hits.Authorities,
                ["hub", "authority"],
                [hits.Hubs, hits.Authorities],
                FileNames.Extension(Output),
                output
            );
        }
        terminal.Note(
            $"{Summary.Count(hits.Iterations, "iteration")}; the L1 error is about "
                + $"{Summary.Bound(hits.Error)} (an estimate: HITS has no proven bound)"
        );
        if (top > 0)
        {
            terminal.Result(
                $"authorities\n{Summary.Table(ScoreWriter.Top(loaded.Graph, hits.Authorities, top))}\n"
                    + $"hubs\n{Summary.Table(ScoreWriter.Top(loaded.Graph, hits.Hubs, top))}"
            );
        }
        if (hits.Error <= tolerance)
            return ExitCode.Done;
        terminal.Error("not converged: raise --max-iterations or --tol");
        return ExitCode.NotConverged;
    }
}
