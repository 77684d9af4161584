using System.Text.Json.Nodes;
using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Runtime;
using PageRankMpi.Studies.Measures;

namespace PageRankMpi.Cli.Verbs;

[Verb("network", HelpText = "Measure latency and bandwidth between the first process and the last, as JSON.")]
internal sealed class NetworkVerb : Verb
{
    public override string Example => "mpiexec -n 2 --hostfile hosts pagerank network";

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        if (world.Size == 1)
            throw new InputException($"found one process, expected two or more: {Example}");
        var hardware = Hardware.Of(world);
        var network = Network.Measure(world);
        var result = new JsonObject
        {
            ["ranks"] = world.Size,
            ["latency_seconds"] = network.LatencySeconds,
            ["bytes_per_second"] = network.BytesPerSecond,
            ["burst_bytes"] = network.BurstBytes,
            ["turn_taking"] = network.TurnTaking,
            ["sharing_seconds"] = network.SharingSeconds,
            ["overhead_seconds"] = network.OverheadSeconds,
            ["overhead_seconds_per_byte"] = network.OverheadSecondsPerByte,
        };
        StatsFile.AddMachine(result, world, hardware);
        terminal.Note(
            network + (hardware.Oversubscribed ? "; with more processes than cores, this includes waiting for one" : "")
        );
        terminal.Result(StatsFile.Text(result));
        return ExitCode.Done;
    }
}
