using System.Text.Json;
using System.Text.Json.Nodes;
using PageRankMpi.Distribution;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Printing;

/// <summary>A run as JSON, for programs. Fields may be added, but never renamed or removed.</summary>
internal static class StatsFile
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static string Text(JsonObject json) => json.ToJsonString(Indented) + "\n";

    public static string Of(RunRecord run, Hardware hardware)
    {
        RankResult result = run.Result;
        var json = new JsonObject
        {
            ["pages"] = run.Loaded.Graph.Pages,
            ["links"] = run.Loaded.Graph.Links,
            ["ranks"] = run.Loads.Length,
            ["threads"] = run.Machine.Team.Size,
            ["mpi"] = run.Machine.World.Library,
            ["simd"] = result.Simd.Name(),
            ["alpha"] = run.Options.Alpha,
            ["method"] = run.Options.Method.Name,
            ["plan"] = result.Plan,
            ["partition"] = run.Partition,
            ["layout"] = run.Options.Decomposition.Name(),
            ["exchange"] = result.Cost.Exchange.Name(),
            ["iterations"] = result.Iterations,
            ["matvecs"] = (long)Math.Ceiling(result.Matvecs - 1e-9),
            ["flops"] = (long)result.Flops,
            ["converged"] = result.Converged,
            ["stop"] = result.Stop.Name(),
            ["error_bound"] = result.ErrorBound,
            ["residual"] = result.Residual,
            ["certified_top"] = result.CertifiedTop,
            ["certified_places"] = result.CertifiedPlaces,
            ["notes"] = new JsonArray([.. result.Notes.Select(remark => (JsonNode)Flags.In(remark))]),
            ["link_imbalance"] = run.LinkImbalance,
            ["shared_memory"] = run.Loads.Any(load => load.Traffic.IsShared),
            ["vector_copies_per_host"] = run.Loads.Max(load => load.Traffic.CopiesOnHost),
            ["bytes_between_hosts_per_step"] = run.Loads.Sum(load => load.Traffic.BytesToOtherHosts),
            ["seconds"] = Phases(run),
        };
        if (run.Topics.Count > 0)
        {
            json["topic_error_bounds"] = new JsonObject(
                run.Topics.Select(topic => KeyValuePair.Create(topic.Name, (JsonNode?)topic.ErrorBound))
            );
        }
        AddMachine(json, run.Machine.World, hardware);
        json["per_rank"] = new JsonArray([.. run.Loads.Select(load => Of(load, run.Profiled))]);
        if (result.Orders is [CertifiedOrder order])
            json["tied_places"] = new JsonArray([.. order.Ties.Select(tie => new JsonArray(tie.First, tie.Last))]);
        return Text(json);
    }

    public static void AddMachine(JsonObject json, ICommunicator world, Hardware hardware)
    {
        json["mpi_version"] = world.Version;
        json["processor"] = hardware.Processor;
        json["hosts"] = hardware.Hosts;
        json["cores"] = hardware.Cores;
        json["oversubscribed"] = hardware.Oversubscribed;
    }

    private static JsonObject Phases(RunRecord run) =>
        new()
        {
            ["read"] = run.ReadSeconds,
            ["partition"] = run.PartitionSeconds,
            ["solve"] = run.SolveSeconds,
            ["setup"] = run.SetupSeconds,
            ["write"] = run.WriteSeconds,
            ["total"] = run.TotalSeconds,
        };

    private static JsonObject Of(RankLoad load, bool profiled)
    {
        var json = new JsonObject
        {
            ["rows"] = load.Rows,
            ["links"] = load.Links,
            ["links_visited"] = load.LinksVisited,
            ["compute_seconds"] = load.ComputeSeconds,
            ["wait_seconds"] = load.WaitSeconds,
            ["queued_seconds"] = load.Lost.QueuedSeconds,
            ["stolen_seconds"] = load.Lost.StolenSeconds,
            ["bytes_sent_per_step"] = load.BytesSentPerStep,
            ["bytes_to_other_hosts_per_step"] = load.Traffic.BytesToOtherHosts,
            ["peak_memory_bytes"] = load.PeakMemoryBytes,
        };
        if (profiled)
            json["exchange_seconds"] = load.ExchangeSeconds;
        return json;
    }
}
