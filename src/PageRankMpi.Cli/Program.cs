using PageRankMpi.Cli;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Cli.Verbs;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Mpi;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;
using PageRankMpi.Web;

Signals.Listen();

GraphFormats.Add(SiteFormat.Format);
var launch = Launch.Detect();
ICommunicator world;
try
{
    world = launch.Connect();
}
catch (InputException fault)
{
    return Ending.Unconnected(launch, fault);
}

var terminal = new Terminal(speaks: world.Rank == 0);
try
{
    return Ending.Together(
        world,
        Arguments.Parse(args, world, terminal) is Verb verb ? verb.Run(world, terminal) : ExitCode.Done
    );
}
catch (InputException fault)
{
    terminal.Error(fault.Text);
    return Ending.Together(world, ExitCode.BadInput);
}
catch (StoppedException stop)
{
    terminal.Error(stop.Message);
    return Ending.Together(world, ExitCode.Failure);
}
catch (Exception fault)
{
    return Ending.Alone(world, fault);
}
