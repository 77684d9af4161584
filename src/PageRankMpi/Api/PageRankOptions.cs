using System.Collections.Immutable;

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
        init => field = value?.ToImmutableDictionary();
    }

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
}
