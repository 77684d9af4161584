using System.Text.Json;
using System.Text.Json.Nodes;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Studies.Runs;

/// <summary>The journal's launches as tables. Columns may be added, but never renamed or removed.</summary>
internal static class RawData
{
    private static readonly string[] RunFields =
    [
        "pages",
        "links",
        "ranks",
        "threads",
        "method",
        "plan",
        "alpha",
        "partition",
        "exchange",
        "iterations",
        "matvecs",
        "flops",
        "converged",
        "error_bound",
        "true_error",
        "seconds.read",
        "seconds.partition",
        "seconds.setup",
        "seconds.solve",
        "seconds.total",
        "latency_seconds",
        "bytes_per_second",
        "notes",
        "oversubscribed",
        "processor",
        "hosts",
        "cores",
        "simd",
        "mpi_version",
        "release",
        "started",
        "command",
        "record",
    ];

    private static readonly string[] RankFields =
    [
        "rows",
        "links",
        "compute_seconds",
        "wait_seconds",
        "exchange_seconds",
        "step_seconds",
        "arnoldi_step_seconds",
        "overlapped_step_seconds",
        "bytes_sent_per_step",
        "bytes_received_per_step",
        "messages",
        "peak_memory_bytes",
        "links_visited",
        "queued_seconds",
        "stolen_seconds",
    ];

    /// <summary>A row for each launch and each failure.</summary>
    public static Table Runs(Journal journal)
    {
        var table = new Table(
            "runs",
            ["trial", "repeat", "failure", .. RunFields.Select(field => field.Replace('.', '_'))]
        );
        foreach (Entry entry in journal.Entries.Where(entry => entry.Result?.ContainsKey("command") != false))
        {
            table.Add([
                entry.Trial,
                entry.Repeat,
                entry.Failure,
                .. RunFields.Select(field => Cell(entry.Result, field)),
            ]);
        }
        return table;
    }

    /// <summary>A row for each rank of each launch, and each part of each partition.</summary>
    public static Table Ranks(Journal journal)
    {
        var table = new Table("ranks", ["trial", "repeat", "rank", .. RankFields]);
        foreach (Entry entry in journal.Entries)
        {
            foreach ((int rank, JsonNode? load) in (entry.Result?["per_rank"]?.AsArray() ?? []).Index())
                table.Add([entry.Trial, entry.Repeat, rank, .. RankFields.Select(field => Cell(load, field))]);
        }

        return table;
    }

    private static object? Cell(JsonNode? result, string field) =>
        Sample.Find(result, field) switch
        {
            JsonArray notes => string.Join("; ", notes),
            { } number when number.GetValueKind() == JsonValueKind.Number => (double)number,
            var other => other?.ToString(),
        };
}
