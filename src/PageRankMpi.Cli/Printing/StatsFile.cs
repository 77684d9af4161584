using System.Text.Json;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Printing;

/// <summary>A run as JSON, for programs. Fields may be added, but never renamed or removed.</summary>
internal static class StatsFile
{
    public static void Write(Stream stream, RunRecord run)
    {
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            WriteJob(json, run);
            WriteResult(json, run.Result);
            if (run.Topics.Count > 0)
            {
                json.WriteStartObject("topic_error_bounds");
                foreach (RankedTopic topic in run.Topics)
                    json.WriteNumber(topic.Name, topic.ErrorBound);
                json.WriteEndObject();
            }

            WriteCosts(json, run);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static void WriteJob(Utf8JsonWriter json, RunRecord run)
    {
        json.WriteNumber("pages", run.Loaded.Graph.Pages);
        json.WriteNumber("links", run.Loaded.Graph.Links);
        json.WriteNumber("ranks", run.Loads.Length);
        json.WriteNumber("threads", run.Machine.Team.Size);
        json.WriteString("mpi", run.Machine.World.Library);
        json.WriteString("simd", run.Result.Simd.Name());
        json.WriteNumber("alpha", run.Options.Alpha);
        json.WriteString("method", run.Options.Method);
        json.WriteString("plan", run.Result.Plan);
        json.WriteString("partition", run.Partition);
        json.WriteString("layout", run.Options.Layout.Name());
        json.WriteString("exchange", run.Result.Exchange.Name());
    }

    private static void WriteResult(Utf8JsonWriter json, RankResult result)
    {
        json.WriteNumber("iterations", result.Iterations);
        json.WriteNumber("matvecs", (long)Math.Ceiling(result.Matvecs - 1e-9));
        json.WriteNumber("flops", (long)result.Flops);
        json.WriteBoolean("converged", result.Converged);
        json.WriteString("stop", result.Stop.Name());
        if (result.ErrorBound is double bound)
            json.WriteNumber("error_bound", bound);
        else
            json.WriteNull("error_bound");
        json.WriteNumber("residual", result.Residual);
        json.WriteNumber("certified_top", result.CertifiedTop);
    }

    private static void WriteCosts(Utf8JsonWriter json, RunRecord run)
    {
        json.WriteNumber("link_imbalance", run.LinkImbalance);
        json.WriteStartObject("seconds");
        json.WriteNumber("read", run.ReadSeconds);
        json.WriteNumber("partition", run.PartitionSeconds);
        json.WriteNumber("solve", run.SolveSeconds);
        json.WriteNumber("write", run.WriteSeconds);
        json.WriteNumber("total", run.TotalSeconds);
        json.WriteEndObject();
        json.WriteStartArray("per_rank");
        foreach (RankLoad load in run.Loads)
        {
            json.WriteStartObject();
            json.WriteNumber("rows", load.Rows);
            json.WriteNumber("links", load.Links);
            json.WriteNumber("compute_seconds", load.ComputeSeconds);
            json.WriteNumber("wait_seconds", load.WaitSeconds);
            json.WriteNumber("bytes_sent_per_step", load.BytesSentPerStep);
            json.WriteNumber("peak_memory_bytes", load.PeakMemoryBytes);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
