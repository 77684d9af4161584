using CommandLine;
using PageRankMpi.Distribution;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

/// <summary>A verb in which all ranks take part.</summary>
internal abstract class ParallelVerb : GraphVerb
{
    [Option(
        "threads",
        MetaValue = "N",
        HelpText = "Threads in each rank. Default: its fair share of the host's cores."
    )]
    public string? Threads { get; set; }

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
