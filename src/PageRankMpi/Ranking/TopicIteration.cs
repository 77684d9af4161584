using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Kernels.Sweeping;
using PageRankMpi.Orderings;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>Many teleport vectors, each of which sums to 1.</summary>
/// <param name="Entries">Their entries on this rank.</param>
internal sealed record TopicSet(IReadOnlyList<string> Names, IReadOnlyList<(int Row, int Topic, double Weight)> Entries)
{
    /// <summary>Every rank calls it.</summary>
    public static TopicSet Read(Graph graph, string file)
    {
        (List<string> names, List<(int, int, double)> entries) = TopicFile.Teleports(graph, file);
        return new TopicSet(names, entries);
    }
}

/// <summary>
/// PageRank for many teleport vectors, by the refinement of <see cref="RefinedSweeps"/>. Sixteen topics share each
/// sweep. The Power steps that give their residuals and bounds are taken topic by topic.
/// </summary>
internal sealed class TopicIteration : IFixedPointIteration
{
    private readonly Team _team;
    private readonly ConvergenceMonitor _monitor;
    private readonly Certificate _certificate;
    private readonly Topic[] _topics;
    private readonly GoogleOperator _g;
    private readonly TopicCorrection? _correction;
    private readonly NativeArray<float>[] _rightSides;

    /// <summary>The operator's teleport vector, which is that of one topic at a time.</summary>
    private readonly Vector _teleport;
    private Topic? _selected;

    public TopicIteration(
        Graph graph,
        TopicSet topics,
        RankOptions options,
        Backend backend,
        ConvergenceMonitor monitor
    )
    {
        _team = backend.Team;
        _monitor = monitor;
        _certificate = new Certificate(options.Alpha, backend.World.Size);
        bool sweeps = options.Method != Methods.Power;
        TransitionMatrix matrix = new SurferModel(graph, options, monitor.Notes).Problem(backend).Matrix;
        Arrangement arrangement = LinkSample.Of(backend.World, matrix).Arrangement;
        RenumberedMatrix layout = Renumbering.Layout(backend, matrix, arrangement, backend.Team.Size, replace: true);

        _teleport = backend.New<double>(graph.Rows);
        var problem = new PageRankProblem(layout.Matrix, options.Alpha, new ProbabilityVector(_teleport));
        _g = new GoogleOperator(backend, problem, new ArrangedProduct(backend, layout, isRepeated: !sweeps));
        _correction = sweeps ? new TopicCorrection(backend, layout, options.Alpha) : null;
        _topics = TopicsOf(topics, layout.OldRows, backend);
        _rightSides = [.. _topics.Take(sweeps ? TopicValues.Count : 0).Select(_ => backend.New<float>(graph.Rows))];
    }

    public Certificate? Certificate => _certificate;

    public string Plan => $"{(_correction is null ? "power" : "Gauss-Seidel")} on {_topics.Length} vectors at once";

    public ProductCost Cost => _g.Cost;

    public Accuracy Converge(double target)
    {
        if (_correction is not null)
            _monitor.SideBySide(_topics.Chunk(TopicValues.Count), batch => Refine(_correction, batch, target));

        // Power always converges, and finishes whatever the sweeps have left.
        IEnumerable<Topic> left = _topics.Where(topic => topic.Residual > target);
        if (_correction is null || !_monitor.MustReturn)
            _monitor.SideBySide(left, topic => TakePowerSteps(topic, target));
        double residual = _topics.Max(topic => topic.Residual);
        return new Accuracy(residual, _certificate.AfterStep(residual));
    }

    public IReadOnlyList<ScoreVector> Finish(Accuracy reached) =>
        [
            .. _topics.Select(topic => new ScoreVector(
                topic.Name,
                topic.X.Release(),
                _certificate.AfterStep(topic.Residual)
            )),
        ];

    private static Topic[] TopicsOf(TopicSet set, NativeArray<int> oldRows, Backend backend)
    {
        using var newRows = new NativeArray<int>(oldRows.Length);
        for (int row = 0; row < oldRows.Length; row++)
            newRows[oldRows[row]] = row;
        Topic[] topics =
        [
            .. set.Names.Select(name => new Topic(
                name,
                backend.Own(Iterate.InSolverOrder(new Vector(oldRows.Length), oldRows))
            )),
        ];
        foreach ((int row, int topic, double weight) in set.Entries)
        {
            topics[topic].Teleport.Add((newRows[row], weight));
            topics[topic].X.ForSolver()[newRows[row]] = weight;
        }

        return topics;
    }

    private void Refine(TopicCorrection correction, Topic[] batch, double target)
    {
        Vector[] scores = [.. batch.Select(topic => topic.X.ForSolver())];
        if (double.IsInfinity(batch[0].Residual))
        {
            for (int i = 0; i < batch.Length; i++)
                Correction.Magnify(_team, scores[i], _rightSides[i]);
            Correct(correction, scores, Round.First(_g.Alpha, target));
        }

        for (double previous = double.PositiveInfinity; ; )
        {
            for (int i = 0; i < batch.Length; i++)
            {
                Select(batch[i]);
                batch[i].Residual = _g.NormaliseAndStep(scores[i], _rightSides[i]);
            }

            double residual = batch.Max(topic => topic.Residual);
            if (_monitor.MustReturn || !Round.IsWorthwhile(residual, previous, target))
                return;
            previous = residual;
            Correct(correction, scores, Round.After(residual, _g.Alpha, target));
        }
    }

    private void Correct(TopicCorrection correction, Vector[] scores, Round round)
    {
        Span<SweepNorms> norms = stackalloc SweepNorms[scores.Length];
        correction.Start(_rightSides[..scores.Length]);
        int k = 0;
        do
        {
            correction.Sweep(k++, norms);
        } while (round.GoesOn(_monitor, norms));
        correction.AddTo(scores);
    }

    private void TakePowerSteps(Topic topic, double target)
    {
        Select(topic);
        Vector x = topic.X.ForSolver();
        topic.Residual = new Power(_g, _monitor).Improve(x, target) ?? _g.NormaliseAndStep(x);
    }

    private void Select(Topic topic)
    {
        _selected?.Teleport.ForEach(entry => _teleport[entry.Row] = 0);
        topic.Teleport.ForEach(entry => _teleport[entry.Row] = entry.Weight);
        _selected = topic;
    }

    private sealed record Topic(string Name, Iterate X)
    {
        public List<(int Row, double Weight)> Teleport { get; } = [];

        /// <summary>That of the last Power step, or infinity before the first.</summary>
        public double Residual { get; set; } = double.PositiveInfinity;
    }
}
