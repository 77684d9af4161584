using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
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
        IExperiment[] experiments = [.. ExperimentsOf(options.Kind, lab)];
        Trial[] plan = [.. experiments.SelectMany(experiment => experiment.Trials)];
        List<Entry> failures = Runner.Complete(
            journal,
            plan.Where(trial => trial.Ranks == 1 || options.Launcher.HasMpi),
            progress
        );

        var report = new Report($"PageRank study of {name}");
        Introduce(
            report,
            lab,
            [
                .. plan.DistinctBy(trial => trial.Name)
                    .Select(journal.Of)
                    .Where(runs => runs.Node("processor") is not null),
            ]
        );
        if (!options.Launcher.HasMpi && plan.Any(trial => trial.Ranks > 1))
            report.Introduce("There is no mpiexec here, so no run of several ranks was made.", warning: true);
        if (
            options.Kind is StudyKind.All or StudyKind.Speedup or StudyKind.Convergence
            && lab.BestSerial() is var (method, best)
        )
        {
            report.Finding(
                $"Best method on one rank: {method}, in {Table.Shown(best.Seconds)} s ({best.Node("plan")})."
            );
        }
        Array.ForEach(experiments, experiment => experiment.Describe(report));
        ListFailures(report, failures);

        foreach (Table table in (Table[])[.. report.Tables, RawData.Runs(journal), RawData.Ranks(journal)])
        {
            OutputFile
                .InOwnFolder(
                    Path.Join(options.Folder, table.Name is "runs" or "ranks" ? "" : "tables", $"{table.Name}.csv")
                )
                .Write(table.WriteCsv);
        }
        foreach (Figure figure in report.Figures)
        {
            OutputFile.InOwnFolder(Path.Join(options.Folder, "figures", $"{figure.Name}.svg")).Write(figure.Svg());
            OutputFile.InOwnFolder(Path.Join(options.Folder, "figures", $"{figure.Name}.png")).Write(figure.WritePng);
        }

        page.Write(report.Html());
        return new StudyResult(page.Name, report.Findings, failures);
    }

    private static IEnumerable<IExperiment> ExperimentsOf(StudyKind kind, Lab lab) =>
        kind switch
        {
            StudyKind.Speedup => [new Speedup(lab), new Prediction(lab), new WeakScaling(lab)],
            StudyKind.Balance => [new Balance(lab)],
            StudyKind.Convergence => [new ConvergenceStudy(lab)],
            StudyKind.Alpha => [new Damping(lab)],
            StudyKind.Restart => [new Restart(lab)],
            StudyKind.Ordering => [new Shapes(lab)],
            _ => Enum.GetValues<StudyKind>()
                .Where(one => one != StudyKind.All)
                .SelectMany(one => ExperimentsOf(one, lab)),
        };

    private static void Introduce(Report report, Lab lab, Sample[] launches)
    {
        report.Introduce(
            $"{lab.Graph.Pages:N0} pages and {lab.Graph.Links:N0} links. Unless a section says otherwise, "
                + $"α is {lab.Options.Alpha}, solves reach a proven L1 error of "
                + $"{lab.Options.Tolerance:0.###e+0} on one thread a rank, "
                + $"and a time is the median of {Table.Counted(lab.Options.Repeats, "run")}, "
                + "from a loaded graph to certified scores."
        );
        if (launches.Length == 0)
            return;
        string[] processors = Seen("processor");
        report.Introduce(
            $"Measured on {string.Join(" and ", processors)}, "
                + $"with up to {Table.Counted(launches.Max(runs => runs["cores"]), "core")} on "
                + $"{Table.Counted(launches.Max(runs => runs["hosts"]), "host")}; "
                + $"{string.Join(", ", [.. Seen("simd"), .. Seen("mpi_version").Where(version => version != "no MPI")])}; "
                + $"pagerank {string.Join(" and ", Seen("release"))}. "
                + "runs.csv has every run with its command line, and figures/ and tables/ have what is shown here."
        );
        if (processors.Length > 1 || Seen("release").Length > 1)
        {
            report.Introduce(
                "The runs were made on different processors or by different releases, so their times may not compare.",
                warning: true
            );
        }

        string[] Seen(string field) =>
            [.. launches.SelectMany(runs => runs.Texts(field)).Where(text => text != "").Distinct()];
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
