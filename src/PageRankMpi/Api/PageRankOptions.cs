using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi;

/// <summary>What to compute, and how. The defaults are those of the command line.</summary>
/// <typeparam name="TPage">What names a page.</typeparam>
public sealed record PageRankOptions<TPage>
    where TPage : notnull
{
    /// <summary>The damping factor, from 0 to 1. At 1 there is no error bound.</summary>
    public double Alpha { get; init; } = 0.85;

    /// <summary>The limit on the proven L1 error of all the scores together, whatever the number of pages.</summary>
    public double Tolerance { get; init; } = 1e-10;

    /// <summary>
    /// A method by its name on the command line, such as <c>power</c> or <c>arnoldi</c>. <c>auto</c> is the fastest.
    /// </summary>
    public string Method { get; init; } = "auto";

    /// <summary>
    /// Where to stop short of the tolerance. The result then has its wider bound, and is not
    /// <see cref="PageRankResult{TPage}.Converged"/>.
    /// </summary>
    public int? MaxIterations { get; init; }

    /// <summary>The threads of this process. By default all its cores, or under MPI its fair share of them.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// The pages to teleport to, with weights that need not sum to 1. Dangling pages lead there too. By default all
    /// pages alike. It is copied.
    /// </summary>
    public IReadOnlyDictionary<TPage, double>? Teleport
    {
        get;
        init => field = value?.ToDictionary().AsReadOnly();
    }

    /// <summary>Where pages with no links out lead.</summary>
    public DanglingRule Dangling { get; init; }

    /// <summary>The pages that they lead to, with weights, in place of a rule. It is copied.</summary>
    public IReadOnlyDictionary<TPage, double>? DanglingWeights
    {
        get;
        init => field = value?.ToDictionary().AsReadOnly();
    }

    /// <summary>How a page shares its score among its links.</summary>
    public RankingModel Model { get; init; }

    /// <summary>
    /// Scores to start from, such as an earlier result's: one for each of the graph's pages, in their order. It is
    /// copied.
    /// </summary>
    public IReadOnlyList<double>? Start
    {
        get;
        init => field = value?.ToArray().AsReadOnly();
    }

    /// <summary>Stop as soon as the order of this many of the best pages is proven.</summary>
    public int? UntilTop { get; init; }

    /// <summary>Take exactly this many iterations from equal scores, whatever the bound.</summary>
    public int? Iterations { get; init; }

    /// <summary>For a list of links, further pages, such as those that no link names. It is copied.</summary>
    public IReadOnlyList<TPage> Pages
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Whether each link counts both ways.</summary>
    public bool Undirected { get; init; }

    /// <summary>
    /// Whether a repeated link counts each time. By default it counts once. Weights add up in either case.
    /// </summary>
    public bool CountDuplicates { get; init; }

    /// <summary>In place of <see cref="Teleport"/>, a weight for each row. It is not copied.</summary>
    internal double[]? TeleportByRow { get; init; }

    /// <summary>In place of <see cref="DanglingWeights"/>, a weight for each row. It is not copied.</summary>
    internal double[]? DanglingByRow { get; init; }

    /// <summary>The options that name no page, once they are known to be in range and to go together.</summary>
    internal RankOptions Validated()
    {
        if (Dangling != DanglingRule.Teleport && (DanglingWeights is not null || DanglingByRow is not null))
            throw new InputException("found both Dangling and DanglingWeights, expected at most one of them");
        var options = new RankOptions
        {
            Alpha = Alpha,
            Tolerance = Tolerance,
            Method = Methods.Named(Method ?? ""),
            MaxIterations = MaxIterations,
            Iterations = Iterations,
            UntilTop = UntilTop,
            Dangling = Dangling switch
            {
                DanglingRule.Teleport => DanglingModel.Teleport,
                DanglingRule.Uniform => DanglingModel.Uniform,
                DanglingRule.Self => DanglingModel.Self,
                DanglingRule.Remove => DanglingModel.Remove,
                _ => throw Choices.Unknown(nameof(Dangling), $"{Dangling}", Enum.GetNames<DanglingRule>()),
            },
            Model = Model switch
            {
                RankingModel.PageRank => Ranking.Model.Pagerank,
                RankingModel.WeightedPageRank => Ranking.Model.Wpr,
                _ => throw Choices.Unknown(nameof(Model), $"{Model}", Enum.GetNames<RankingModel>()),
            },
        };
        options.Validate();
        return options;
    }
}
