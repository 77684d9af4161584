using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Solvers;
using PageRankMpi.Studies.Kinds;
using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies;

/// <param name="Failures">The attempts of this sitting that failed.</param>
internal sealed record StudyResult(string Page, IReadOnlyList<string> Findings, IReadOnlyList<Entry> Failures);

/// <summary>Runs the experiments of a kind, and writes their report, figures and tables.</summary>
internal static class Study
{
    /// <param name="graph">A graph that this process holds whole. It is left as it is.</param>
    /// <param name="name">What the report calls it.</param>
    public static StudyResult Run(Graph graph, string name, StudyOptions options, Action<StudyProgress> progress)
    {
        using var journal = new Journal(options.Folder, Fingerprint.Of(graph));
        var page = new OutputFile(Path.Join(options.Folder, "report.html"));
        using var lab = new Lab(graph, options, journal);
        var runner = new Runner(journal, progress);
        IExperiment[] experiments = [.. ExperimentsOf(options.Kind, lab)];
        Trial[] plan = [.. experiments.SelectMany(experiment => experiment.Trials)];
        Measure(plan);
        runner.Tighten(plan, options.Budget);
        Measure([.. experiments.SelectMany(experiment => experiment.FollowUps)]);

        var report = new Report($"PageRank study of {name}");
        Introduce(report, lab, plan);
        bool comparesMethods = options.Kind is StudyKind.All or StudyKind.Speedup or StudyKind.Convergence;
        if (comparesMethods && lab.SerialSolves() is [_, ..] solves)
            report.Finding(Comparison.Fastest("Best method on one rank", solves));
        Array.ForEach(experiments, experiment => experiment.Describe(report));
        ReportNoise(report, lab, plan);
        ListFailures(report, runner.Failures);

        ReportFiles.Write(report, options.Folder);
        foreach (Table table in (Table[])[RawData.Runs(journal), RawData.Ranks(journal)])
            OutputFile.InOwnFolder(Path.Join(options.Folder, $"{table.Name}.csv")).Write(table.WriteCsv);
        page.Write(report.Html());
        return new StudyResult(page.Name, report.Findings, runner.Failures);

        void Measure(Trial[] trials)
        {
            Trial[] possible = Array.FindAll(trials, trial => trial.Ranks == 1 || options.Launcher.HasMpi);
            if (options.Again)
                Array.ForEach(possible, journal.Withdraw);
            runner.Complete(possible);
        }
    }

    private static IEnumerable<IExperiment> ExperimentsOf(StudyKind kind, Lab lab) =>
        kind switch
        {
            StudyKind.Speedup => Scaling(lab),
            StudyKind.Balance => [new Balance(lab)],
            StudyKind.Convergence => [new ConvergenceStudy(lab)],
            StudyKind.Alpha => [new Damping(lab)],
            StudyKind.Restart => [new Restart(lab)],
            StudyKind.Ordering => [new Shapes(lab)],
            StudyKind.Replay => [CheckOfMethods(lab)],
            _ => Enum.GetValues<StudyKind>()
                .Where(one => one is not (StudyKind.All or StudyKind.Replay))
                .SelectMany(one => ExperimentsOf(one, lab)),
        };

    private static IExperiment[] Scaling(Lab lab)
    {
        var model = new ClusterModel(lab);
        var check = new ReplayCheck(lab, model, Curve.Of(lab));
        var prediction = new Prediction(lab, model, check);
        var advice = new Advice(lab, model, prediction);
        return [new Speedup(lab, model, prediction), prediction, advice, check, new WeakScaling(lab)];
    }

    private static ReplayCheck CheckOfMethods(Lab lab)
    {
        IEnumerable<string> methods = lab.Options.Methods ?? Methods.All.Select(method => method.Name);
        return new ReplayCheck(lab, new ClusterModel(lab), Curve.ByDefault(methods));
    }

    private static Sample[] SamplesOf(Lab lab, IEnumerable<Trial> trials) =>
        [.. trials.DistinctBy(trial => trial.Name).Select(trial => lab[trial]).Where(runs => runs.Exists)];

    private static void Introduce(Report report, Lab lab, Trial[] plan)
    {
        report.Introduce(
            $"{lab.Graph.Pages:N0} pages and {lab.Graph.Links:N0} links. Unless a section says otherwise, "
                + $"α is {lab.Options.Alpha}, and solves reach a proven L1 error of "
                + $"{lab.Options.Tolerance:0.###e+0} on one thread a rank. A time is the median of its runs, from a "
                + "loaded graph to certified scores. Brackets and error bars give 95% intervals; "
                + "where runs were disturbed, a bar spans them instead."
        );
        if (!lab.Options.Launcher.HasMpi && plan.Any(trial => trial.Ranks > 1))
            report.Introduce("There is no mpiexec here, so no run of several ranks was made.", warning: true);
        Sample[] launches = [.. SamplesOf(lab, plan).Where(runs => runs.Node("processor") is not null)];
        if (launches.Length == 0)
            return;
        string[] processors = Seen("processor");
        string[] software = [.. Seen("simd"), .. Seen("mpi_version").Where(version => version != "no MPI")];
        report.Introduce(
            $"Measured on {string.Join(" and ", processors)}, "
                + $"with up to {Table.Counted(launches.Max(runs => runs["cores"]), "core")} on "
                + $"{Table.Counted(launches.Max(runs => runs["hosts"]), "host")}; {string.Join(", ", software)}; "
                + $"pagerank {string.Join(" and ", Seen("release"))}. "
                + "runs.csv has every run with its command line, and figures/ and tables/ have what is shown here."
        );
        if (processors.Length > 1 || Seen("release").Length > 1)
        {
            report.Introduce(
                "The runs were made on different processors or by different releases, so their times may not compare. "
                    + "--again measures them afresh.",
                warning: true
            );
        }

        string[] Seen(string field) =>
            [.. launches.SelectMany(runs => runs.Texts(field)).Where(text => text != "").Distinct()];
    }

    private static void ReportNoise(Report report, Lab lab, Trial[] plan)
    {
        Sample[] timed = [.. SamplesOf(lab, plan.Where(trial => trial.IsTimed)).Where(runs => !runs.Oversubscribed)];
        int disturbed = timed.Count(runs => runs.Disturbed);
        int loose = timed.Count(runs => runs.Time.Margin > Runner.TightMargin);
        int spoilt = timed.Sum(runs => runs.Made - runs.Quiet);
        if (spoilt > 0)
        {
            report.Introduce(
                $"In {spoilt} of the {timed.Sum(runs => runs.Made)} timed runs, a rank lost over "
                    + $"{100 * Sample.MostLostShare}% of the solve to other programs or to the hypervisor. "
                    + "Such runs are set aside where three quiet ones remain.",
                warning: disturbed > 0
            );
        }

        if (disturbed > 0)
        {
            report.Finding(
                $"The machine was busy: {disturbed} of the {timed.Length} times have too few quiet runs. "
                    + "When it is quiet, measure afresh with --again."
            );
        }
        else if (loose > 0)
        {
            report.Introduce(
                $"{loose} of the {timed.Length} times are less certain than ±{100 * Runner.TightMargin}%. "
                    + "A larger --budget repeats them further."
            );
        }
    }

    private static void ListFailures(Report report, List<Entry> failures)
    {
        if (failures.Count == 0)
            return;
        report.Introduce(
            $"{failures.Count} of the runs failed; they are listed at the end. The same command tries them again.",
            warning: true
        );
        report.Section("Failed runs");
        var table = new Table("failures", "Trial", "Failure");
        failures.ForEach(failure => table.Add(failure.Trial, failure.Failure));
        report.Add(table);
    }
}
