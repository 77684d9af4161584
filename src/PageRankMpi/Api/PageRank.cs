using PageRankMpi.Distribution;

namespace PageRankMpi;

/// <summary>
/// Ranks a graph in this process, with a proven bound on the error. Calls share nothing, so any thread may make one.
/// </summary>
public static class PageRank
{
    /// <summary>
    /// Ranks the pages that some links name. They are listed in the order in which they are first met.
    /// </summary>
    /// <param name="links">Gone through once.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="progress">Told of each iteration, on the calling thread.</param>
    /// <param name="cancellation">Looked at while reading and after each iteration.</param>
    /// <exception cref="PageRankException">The graph or an option is not valid.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static PageRankResult<TPage> OfLinks<TPage>(
        IEnumerable<(TPage Source, TPage Target)> links,
        PageRankOptions<TPage>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
        where TPage : notnull
    {
        ArgumentNullException.ThrowIfNull(links);
        return new SingleSolve<TPage>(new SingleProcess(), options, progress, cancellation).OfList(
            (pages, rules) => LinkGraph.FromLinks(links, pages, rules, cancellation)
        );
    }

    /// <summary>
    /// Ranks the pages that some links name, sharing each page's rank among its links by their weights. A link of
    /// weight 0 is no link.
    /// </summary>
    /// <inheritdoc cref="OfLinks"/>
    public static PageRankResult<TPage> OfWeightedLinks<TPage>(
        IEnumerable<(TPage Source, TPage Target, double Weight)> links,
        PageRankOptions<TPage>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
        where TPage : notnull
    {
        ArgumentNullException.ThrowIfNull(links);
        return new SingleSolve<TPage>(new SingleProcess(), options, progress, cancellation).OfList(
            (pages, rules) => LinkGraph.FromWeightedLinks(links, pages, rules, cancellation)
        );
    }

    /// <summary>Ranks a graph file, whose format is told from its contents. Any weights in it are ignored.</summary>
    /// <param name="path">An edge list, CSV, Matrix Market, <c>.prg</c> or other file, perhaps compressed.</param>
    /// <inheritdoc cref="OfLinks"/>
    public static PageRankResult<string> OfFile(
        string path,
        PageRankOptions<string>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    ) => SingleSolve.OfFile(new SingleProcess(), path, weighted: false, options, progress, cancellation);

    /// <summary>Ranks a graph file by its links' weights.</summary>
    /// <inheritdoc cref="OfFile"/>
    public static PageRankResult<string> OfWeightedFile(
        string path,
        PageRankOptions<string>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    ) => SingleSolve.OfFile(new SingleProcess(), path, weighted: true, options, progress, cancellation);
}
