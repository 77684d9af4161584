using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

/// <summary>A verb in which all ranks take part.</summary>
internal abstract class ParallelVerb : GraphVerb
{
    [Option(
        "threads",
        MetaValue = "N",
        HelpText = "Threads in each process. Default: its fair share of the host's cores."
    )]
    public string? Threads { get; set; }

    /// <summary>The place for scores, once it is known to be writable. Every rank calls it.</summary>
    protected static ScoreOutput? ScoresTo(string? path, ICommunicator world, Terminal terminal, bool severalColumns)
    {
        return path is null ? null : new ScoreOutput(world, path, severalColumns) { Progress = Show };

        void Show(long written, long pages)
        {
            // Scores that go to the terminal are their own progress.
            if (path is not ("-" or "/dev/stdout") && terminal.WantsProgress)
                terminal.Progress($"writing scores: {100 * written / pages}% of {pages:N0} pages");
        }
    }

    protected Team NewTeam(ICommunicator world)
    {
        int? threads = Integer("--threads", Threads, 1, Team.Largest);
        if (world is not RecordingCommunicator)
            return new Team(threads ?? Machine.FairThreads(world));
        return threads is null or 1
            ? new Team(1)
            : throw new InputException($"--threads: found {threads}, expected 1 with --record");
    }
}
