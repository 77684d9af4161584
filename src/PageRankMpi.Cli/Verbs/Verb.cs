using CommandLine;
using PageRankMpi.Cli.Options;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

/// <summary>A command.</summary>
internal abstract class Verb : OptionGroup
{
    [Option("quiet", HelpText = "Print no progress, notes or summary.")]
    public bool Quiet { get; set; }

    public abstract string Example { get; }

    /// <summary>Runs on every rank, and returns the exit code.</summary>
    public int Run(ICommunicator world, Terminal terminal)
    {
        terminal.Quiet = Quiet;
        return Execute(world, terminal);
    }

    /// <summary>For verbs that are not parallel: under mpiexec rank 0 does the work alone.</summary>
    protected static int OnOneRank(ICommunicator world, Action<Machine> work)
    {
        world.OnRoot(() =>
        {
            using var team = new Team(Environment.ProcessorCount);
            work(new Machine(new SingleProcess(), team));
        });
        return ExitCode.Done;
    }

    /// <summary>For verbs in which all ranks take part, each with its fair share of threads.</summary>
    protected static int OnAllRanks(ICommunicator world, Action<Machine> work)
    {
        using var team = new Team(Machine.FairThreads(world));
        work(new Machine(world, team));
        return ExitCode.Done;
    }

    /// <summary>Shows how much of a file has been written, out of how much.</summary>
    protected static Action<long, long> WritingProgress(Terminal terminal, string path) =>
        (done, all) =>
        {
            if (terminal.WantsProgress)
                terminal.Progress($"writing {path}: {100 * done / all}%");
        };

    protected abstract int Execute(ICommunicator world, Terminal terminal);
}
