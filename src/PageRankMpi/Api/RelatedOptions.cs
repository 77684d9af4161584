namespace PageRankMpi;

/// <summary>How to look for the pages nearest to a seed. The defaults are those of the command line.</summary>
public sealed class RelatedOptions
{
    /// <summary>The damping factor, from 0 to below 1.</summary>
    public double Alpha { get; init; } = 0.85;

    /// <summary>Pages whose true scores differ by no more than this are tied, and may come in either order.</summary>
    public double Tolerance { get; init; } = 1e-10;

    /// <summary>
    /// Score is passed on at least until no more than about this waits for any link. Lower is slower, and gives tighter
    /// scores. The order is proven whatever it is.
    /// </summary>
    public double Threshold { get; init; } = 1e-6;

    /// <summary>The threads of this process, should the whole graph have to be solved. By default all cores.</summary>
    public int? Threads { get; init; }
}
