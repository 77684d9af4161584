using PageRankMpi.Graphs;

namespace PageRankMpi;

/// <summary>How the links that are given become the links of a graph.</summary>
public class GraphOptions
{
    /// <summary>Whether each link counts both ways.</summary>
    public bool Undirected { get; init; }

    /// <summary>Whether each link is reversed, so that a matrix's column is the source.</summary>
    public bool Transpose { get; init; }

    /// <summary>
    /// Whether a repeated link counts each time. By default it counts once. Weights add up in either case.
    /// </summary>
    public bool CountDuplicates { get; init; }

    /// <summary>Whether links from a page to itself are left out.</summary>
    public bool DropSelfLinks { get; init; }

    /// <summary>The threads that build the graph. By default all cores, or under MPI a fair share of them.</summary>
    public int? Threads { get; init; }

    internal LinkRules Rules =>
        new()
        {
            Undirected = Undirected,
            Transpose = Transpose,
            Duplicates = CountDuplicates ? Duplicates.Count : Duplicates.Merge,
            SelfLoops = DropSelfLinks ? SelfLoops.Drop : SelfLoops.Keep,
        };
}
