namespace PageRankMpi.Partitioning.Hypergraphs;

/// <summary>How hard a bisection searches.</summary>
/// <param name="CoarsestVertices">Coarsening stops at this size.</param>
/// <param name="Tries">The bisections grown from random vertices at that size.</param>
/// <param name="Passes">The most passes of moves at each level.</param>
/// <param name="FruitlessMoves">A pass ends after this many moves without a new best.</param>
/// <param name="Rounds">The rounds of moves between any two parts at the end.</param>
internal sealed record Effort(int CoarsestVertices, int Tries, int Passes, int FruitlessMoves, int Rounds)
{
    /// <summary>For a partition that is saved and used many times.</summary>
    public static Effort Thorough { get; } = new(300, 12, 6, 300, 4);

    /// <summary>For a partition that must pay for itself in one solve.</summary>
    public static Effort Quick { get; } = new(60, 2, 2, 15, 2);
}
