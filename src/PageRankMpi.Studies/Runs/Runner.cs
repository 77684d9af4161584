using System.Diagnostics;

namespace PageRankMpi.Studies.Runs;

/// <summary>How far a study has come.</summary>
/// <param name="Left">A guess at the time left, once there is something to guess from.</param>
internal readonly record struct StudyProgress(int Done, int Total, TimeSpan? Left, string Trial);

/// <summary>
/// Measures what the journal lacks. Every trial runs once before any runs twice, so that a slow minute spoils no
/// median.
/// </summary>
internal static class Runner
{
    /// <summary>Returns the attempts that failed. They are made again when the study is resumed.</summary>
    public static List<Entry> Complete(Journal journal, IEnumerable<Trial> plan, Action<StudyProgress> progress)
    {
        // The trials that show which rank counts have the cores come first, so that the time left is soon a fair guess.
        Trial[] trials =
        [
            .. plan.DistinctBy(trial => trial.Name).OrderBy(trial => (trial.NeedsCores, trial.Ranks == 1, trial.Ranks)),
        ];
        List<(Trial Trial, int Repeat)> left =
        [
            .. trials
                .SelectMany(trial => Enumerable.Range(1, trial.Repeats).Select(repeat => (trial, repeat)))
                .OrderBy(run => run.repeat),
        ];
        int done = left.RemoveAll(run => journal.Has(run.Trial, run.Repeat));
        Array.ForEach(trials, DropCrowded);

        List<Entry> failures = [];
        var clock = Stopwatch.StartNew();
        for (double weight = 0; left.Count > 0; done++)
        {
            (Trial trial, int repeat) = left[0];
            progress(
                new StudyProgress(
                    done,
                    done + left.Count,
                    weight > 0 ? clock.Elapsed * (left.Sum(run => run.Trial.Weight) / weight) : null,
                    trial.Name
                )
            );
            left.RemoveAt(0);
            Entry entry = Attempt(trial, repeat);
            journal.Add(entry);
            weight += trial.Weight;
            DropCrowded(trial);
            if (entry.Failure is null)
                continue;
            failures.Add(entry);
            left.RemoveAll(run => run.Trial == trial);
        }

        return failures;

        void DropCrowded(Trial trial)
        {
            if (trial.Ranks > 1 && journal.Of(trial).Oversubscribed)
                left.RemoveAll(run => run.Trial.NeedsCores && run.Trial.Ranks >= trial.Ranks);
        }
    }

    private static Entry Attempt(Trial trial, int repeat)
    {
        try
        {
            return new Entry(trial.Name, repeat, trial.Measure(), null);
        }
        catch (Exception fault) when (fault is TrialException or InputException or OutOfMemoryException)
        {
            return new Entry(trial.Name, repeat, null, fault.Message);
        }
    }
}
