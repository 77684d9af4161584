using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>Sentences that compare times, and say no more than their intervals support.</summary>
internal static class Comparison
{
    /// <summary>Why some runs have no interval.</summary>
    public static string Doubt(params Sample[] samples) =>
        samples.Any(runs => runs.Disturbed) ? "other programs disturbed the runs" : "one run gives no interval";

    /// <summary>Such as "A is 1.20 times (1.10 to 1.35) as fast as B."</summary>
    public static string Of(string one, Sample its, string other, Sample others) =>
        (others.Time / its.Time) switch
        {
            { HasInterval: false } => $"{one} cannot be compared with {other}, as {Doubt(its, others)}.",
            { Low: > 1 } speed => $"{one} is {speed.In("times")} as fast as {other}.",
            { High: < 1 } => $"{one} takes {(its.Time / others.Time).In("times")} as long as {other}.",
            var speed => $"{one} cannot be told apart from {other}: it is between {Table.Shown(speed.Low)} and "
                + $"{Table.Shown(speed.High)} times as fast.",
        };

    /// <summary>Names the fastest, with all that may be as fast.</summary>
    /// <param name="question">Such as "Best method".</param>
    public static string Fastest(string question, IReadOnlyList<(string Name, Sample Runs)> candidates)
    {
        (string name, Sample best) = candidates.MinBy(candidate => candidate.Runs.Seconds);
        if (!best.Time.HasInterval)
            return $"{question}: not settled, as {Doubt(best)}.";
        string[] level =
        [
            .. candidates
                .Where(rival => rival.Name != name && !best.Time.IsBelow(rival.Runs.Time))
                .OrderBy(rival => rival.Runs.Seconds)
                .Select(rival => rival.Name),
        ];
        string time = best.Seconds < 1e-3 ? (1e6 * best.Time).In("µs") : best.Time.In("s");
        return level.Length == 0
            ? $"{question}: {name}, in {time}."
            : $"{question}: not settled. The least time is {time}, by {name}, but {Listed(level)} may be as fast.";
    }

    private static string Listed(string[] names) =>
        names.Length switch
        {
            1 => names[0],
            <= 4 => $"{string.Join(", ", names[..^1])} or {names[^1]}",
            _ => $"{string.Join(", ", names[..3])} or {names.Length - 3} others",
        };
}
