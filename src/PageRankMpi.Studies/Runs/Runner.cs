using System.Diagnostics;

namespace PageRankMpi.Studies.Runs;

/// <summary>How far a study has come.</summary>
/// <param name="Left">A guess at the time left, once there is something to guess from.</param>
internal readonly record struct StudyProgress(int Done, int Total, TimeSpan? Left, string Trial);

/// <summary>
/// Measures what the journal lacks. Every trial runs once before any runs twice, so that a slow minute spoils no
/// median.
/// </summary>
internal sealed class Runner(Journal journal, Action<StudyProgress> progress)
{
    /// <summary>A time is tight when its interval reaches no further than this share of it.</summary>
    public const double TightMargin = 0.05;

    private const int MostQuietRuns = 25;

    private int _done;

    /// <summary>The attempts that failed. They are made again when the study is resumed.</summary>
    public List<Entry> Failures { get; } = [];

    /// <summary>Makes each trial's repeats.</summary>
    public void Complete(IEnumerable<Trial> plan)
    {
        // The trials that show which rank counts have the cores come first, so that the time left is soon a fair guess.
        Trial[] trials = [.. plan.OrderBy(trial => (trial.NeedsCores, trial.Ranks == 1, trial.Ranks))];
        List<(Trial Trial, int Repeat)> left =
        [
            .. trials
                .SelectMany(trial => Enumerable.Range(1, trial.Repeats).Select(repeat => (trial, repeat)))
                .DistinctBy(run => (run.trial.Name, run.repeat))
                .OrderBy(run => run.repeat),
        ];
        _done += left.RemoveAll(run => journal.Has(run.Trial, run.Repeat));
        Array.ForEach(trials, DropCrowded);

        var clock = Stopwatch.StartNew();
        for (double weight = 0; left.Count > 0; )
        {
            (Trial trial, int repeat) = left[0];
            TimeSpan? guess = weight > 0 ? clock.Elapsed * (left.Sum(run => run.Trial.Weight) / weight) : null;
            progress(new StudyProgress(_done, _done + left.Count, guess, trial.Name));
            left.RemoveAt(0);
            if (!Attempt(trial, repeat))
                left.RemoveAll(run => run.Trial.Name == trial.Name);
            weight += trial.Weight;
            DropCrowded(trial);
        }

        void DropCrowded(Trial trial)
        {
            if (trial.Ranks > 1 && journal.Of(trial).Oversubscribed)
                left.RemoveAll(run => run.Trial.NeedsCores && run.Trial.Ranks >= trial.Ranks);
        }
    }

    /// <summary>
    /// Repeats the timed trials in rounds, each until its time is tight, or until the budget is spent.
    /// </summary>
    public void Tighten(IEnumerable<Trial> plan, TimeSpan budget)
    {
        IEnumerable<Trial> loose = plan.Where(trial => trial.IsTimed).DistinctBy(trial => trial.Name).Where(IsLoose);
        var clock = Stopwatch.StartNew();
        var turns = new Queue<Trial>(loose.OrderBy(trial => journal.Of(trial).Made));
        while (clock.Elapsed < budget && turns.TryDequeue(out Trial? trial))
        {
            progress(new StudyProgress(_done, _done + 1 + turns.Count, budget - clock.Elapsed, trial.Name));
            int repeat = Enumerable.Range(1, int.MaxValue).First(number => !journal.Has(trial, number));
            if (Attempt(trial, repeat) && IsLoose(trial))
                turns.Enqueue(trial);
        }
    }

    private bool IsLoose(Trial trial) =>
        journal.Of(trial) is { Exists: true, Oversubscribed: false, Quiet: < MostQuietRuns } runs
        && runs.Time.Margin is not <= TightMargin
        && !Failures.Exists(failure => failure.Trial == trial.Name);

    private bool Attempt(Trial trial, int repeat)
    {
        Entry entry;
        try
        {
            entry = new Entry(trial.Name, repeat, trial.Measure(), null);
        }
        catch (Exception fault) when (fault is TrialException or InputException or OutOfMemoryException)
        {
            entry = new Entry(trial.Name, repeat, null, fault.Message);
            Failures.Add(entry);
        }

        journal.Add(entry);
        _done++;
        return entry.Failure is null;
    }
}
