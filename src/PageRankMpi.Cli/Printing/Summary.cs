using System.Globalization;
using System.Text;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;
using PageRankMpi.Solvers;

namespace PageRankMpi.Cli.Printing;

/// <summary>A run in words, for people.</summary>
internal static class Summary
{
    public static string Count(long count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>Two digits, rounded up, so that what is printed is still a bound.</summary>
    public static string Bound(double bound)
    {
        string text = $"{bound:0.0e+0}";
        return double.Parse(text, CultureInfo.InvariantCulture) >= bound
            ? text
            : $"{bound + 0.05 * Math.Pow(10, Math.Floor(Math.Log10(bound))):0.0e+0}";
    }

    public static string Reading(LoadedGraph loaded, string path) =>
        $"read {(path == "-" ? "standard input" : path)} ({loaded.Format}): "
        + $"{Count(loaded.Graph.Pages, "page")}, {Count(loaded.Graph.Links, "link")}"
        + string.Concat(loaded.Notes.Select(note => $"\nnote: {note}"));

    public static string Table(List<RankedPage> top)
    {
        var text = new StringBuilder(top.Count == 0 ? "" : "rank  score             page\n");
        for (int place = 0; place < top.Count; place++)
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"{place + 1, 4}  {top[place].Score, -16:0.00000000000000}  {Printable.Of(top[place].Label)}\n"
            );
        }
        return text.ToString();
    }

    public static string Of(RunRecord run) =>
        string.Join(
            '\n',
            [
                .. run.Result.Notes.Select(remark => $"note: {remark}"),
                .. Facts(run).Select(fact => $"{fact.Item, -13}{fact.Value}"),
                .. run.Loads.Length > 1 ? Loads(run) : [],
            ]
        );

    public static IEnumerable<(string Item, string Value)> Facts(RunRecord run)
    {
        RankResult result = run.Result;
        yield return ("method", $"{(run.Options.Method == Methods.Auto ? "auto: " : "")}{result.Plan}");
        yield return (
            "work",
            $"{Count(result.Iterations, "iteration")}, {result.Matvecs:#,0.#} matrix-vector products"
        );
        yield return ("error bound", Guarantee(result));
        yield return (
            "machine",
            $"{Count(run.Loads.Length, "rank")} ({run.Machine.World.Library}) x "
                + $"{Count(run.Machine.Team.Size, "thread")}, {result.Simd.Name()}"
        );
        yield return (
            "seconds",
            $"read {run.ReadSeconds:F3}, partition {run.PartitionSeconds:F3}, solve {run.SolveSeconds:F3}, "
                + $"write {run.WriteSeconds:F3}, total {run.TotalSeconds:F3}"
        );
        if (run.Loads.Length == 1)
            yield break;
        yield return (
            "partition",
            $"{run.Partition}, laid out by {run.Options.Decomposition.Name()}, "
                + $"with {result.Cost.Exchange.Name()} exchange"
        );
        yield return (
            "imbalance",
            $"the heaviest rank has {run.LinkImbalance:F2}x the mean links and the longest "
                + $"{run.RowImbalance:F2}x the mean rows"
        );
        if (run.Profiled)
        {
            yield return (
                "profile",
                $"of the mean rank's {run.Loads.Average(load => load.WaitSeconds):F3} s of waiting, "
                    + $"{run.Loads.Average(load => load.ExchangeSeconds):F3} s move data"
            );
        }
    }

    /// <summary>Why the tolerance was not met, if it was not.</summary>
    public static string? Shortfall(RankResult result, RankOptions options)
    {
        string reached = result.ErrorBound is double bound
            ? $"the error bound is {Bound(bound)}"
            : $"the residual is {Bound(result.Residual)}";
        return result.Stop switch
        {
            StopReason.IterationCap => $"not converged: after {Count(result.Iterations, "iteration")} {reached}, "
                + $"above --tol {options.Tolerance:0.###e+0}. Raise --max-iterations",
            StopReason.RoundingLimit => $"not converged: {reached}, and rounding allows no better at this alpha. "
                + $"Raise --tol from {options.Tolerance:0.###e+0}",
            _ => null,
        };
    }

    private static string Guarantee(RankResult result)
    {
        if (result.ErrorBound is not double bound)
            return $"none exists at alpha 1; the residual is {Bound(result.Residual)}";
        string why = result.CertifiedTop == 0 ? " (the first two are within the bound of each other)" : "";
        return $"{Bound(bound)} in L1; the order of the top {result.CertifiedTop:N0} is certified{why}";
    }

    private static IEnumerable<string> Loads(RunRecord run)
    {
        yield return "  rank          rows           links  compute s   wait s   bytes a step  peak MB";
        for (int rank = 0; rank < run.Loads.Length; rank++)
        {
            RankLoad load = run.Loads[rank];
            yield return $"{rank, 6}{load.Rows, 14:N0}{load.Links, 16:N0}{load.ComputeSeconds, 11:F3}"
                + $"{load.WaitSeconds, 9:F3}{load.BytesSentPerStep, 15:N0}{load.PeakMemoryBytes / 1e6, 9:N0}";
        }
    }
}
