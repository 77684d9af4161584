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
    private const int TiesShown = 3;

    public static string Processes(int count) => count == 1 ? "1 process" : $"{count:N0} processes";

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
        yield return ("method", result.Plan + (run.Options.Method == Methods.Auto ? " (chosen by --method auto)" : ""));
        yield return (
            "work",
            $"{Count(result.Iterations, "iteration")}, equal to {result.Matvecs:#,0.#} passes over the links"
        );
        yield return ("error bound", Guarantee(result));
        if (result.ErrorBound is not null)
            yield return ("order", Order(result));
        yield return ("machine", Machine(run));
        yield return (
            "seconds",
            $"read {run.ReadSeconds:F3}, partition {run.PartitionSeconds:F3}, solve {run.SolveSeconds:F3}, "
                + $"write {run.WriteSeconds:F3}, total {run.TotalSeconds:F3}"
        );
        if (run.Loads.Length == 1)
            yield break;
        yield return (
            "partition",
            $"--partition {run.Partition}, --layout {run.Options.Decomposition.Name()}, "
                + $"--exchange {result.Cost.Exchange.Name()}"
        );
        yield return (
            "imbalance",
            $"no process has more than {run.LinkImbalance:F2} times the mean number of links, "
                + $"or {run.RowImbalance:F2} times that of pages"
        );
        if (run.Profiled)
        {
            yield return (
                "profile",
                $"a process waited {run.Loads.Average(load => load.WaitSeconds):F3} s on average: "
                    + $"{run.Loads.Average(load => load.ExchangeSeconds):F3} s for data to move, "
                    + "and the rest for slower processes"
            );
        }
    }

    /// <summary>Whether a place, counted from 1, is proven to be its page's.</summary>
    public static string Proof(CertifiedOrder order, int place)
    {
        if (place > order.Places)
            return "no";
        Tie tie = order.Ties.FirstOrDefault(tie => tie.First <= place && place <= tie.Last);
        return tie == default ? "yes" : $"within {tie.First} to {tie.Last}";
    }

    /// <summary>Why the tolerance was not met, if it was not.</summary>
    public static string? Shortfall(RankResult result, RankOptions options)
    {
        string reached = result.ErrorBound is double bound
            ? $"the error bound is {Bound(bound)}"
            : $"one more step moves the scores by {Bound(result.Residual)}";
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
            return $"none exists at --alpha 1; one more step moves the scores by {Bound(result.Residual)} in all";
        return $"{Bound(bound)} (the errors of all the scores add up to no more than this)";
    }

    private static string Order(RankResult result)
    {
        int places = result.CertifiedPlaces;
        if (places == 0)
            return "not certified, since the best scores are too close together for this error bound";
        string first = places == 1 ? "the first place" : $"the first {places:N0} places";
        if (result.Orders is not [CertifiedOrder order])
            return $"certified for {first} of each topic{(result.CertifiedTop < places ? ", except within ties" : "")}";
        if (order.Ties.Count == 0)
            return $"certified for {first}";
        string ties = string.Join(", ", order.Ties.Take(TiesShown).Select(tie => $"{tie.First}-{tie.Last}"));
        string more = order.Ties.Count > TiesShown ? $" and {order.Ties.Count - TiesShown} more" : "";
        if (order.Ties is [{ First: 1 } only] && only.Last == places)
            return $"{first} are certified as a set, but their scores are too close to be put in order";
        return $"certified for {first}, except within groups too close to tell apart: {ties}{more}";
    }

    private static string Machine(RunRecord run)
    {
        string mpi = run.Loads.Length > 1 ? $" under {run.Machine.World.Version}, each" : "";
        return $"{Processes(run.Loads.Length)}{mpi} with {Count(run.Machine.Team.Size, "thread")}, "
            + $"using {run.Result.Simd.Name()} instructions";
    }

    private static IEnumerable<string> Loads(RunRecord run)
    {
        yield return "process         pages           links  computing, s  waiting, s  bytes sent a step  peak MB";
        for (int rank = 0; rank < run.Loads.Length; rank++)
        {
            RankLoad load = run.Loads[rank];
            yield return $"{rank, 7}{load.Rows, 14:N0}{load.Links, 16:N0}{load.ComputeSeconds, 14:F3}"
                + $"{load.WaitSeconds, 12:F3}{load.BytesSentPerStep, 19:N0}{load.PeakMemoryBytes / 1e6, 9:N0}";
        }
    }
}
