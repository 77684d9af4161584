using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Orderings;

/// <summary>
/// How a rank's rows are laid out for speed. All but the last are orders of the pages with links out, which the
/// dangling pages follow.
/// </summary>
internal enum Arrangement
{
    AsGiven,
    Reversed,

    /// <summary>
    /// Breadth-first along the links in, reversed: a page lies near those that link to it, and after them.
    /// </summary>
    BreadthFirst,

    /// <summary>
    /// By falling out-degree, in powers of two, so that the entries read most often share cache lines.
    /// </summary>
    ByDegree,

    /// <summary>The pages keep their numbers, and the links are sorted into a <see cref="BlockedMatrix"/>.</summary>
    CacheBlocks,
}
