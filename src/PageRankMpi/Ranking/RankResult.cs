using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Ranking;

internal enum StopReason
{
    Converged,

    /// <summary>The fixed number of iterations was taken.</summary>
    StepsTaken,

    /// <summary>The order of the first pages, as many as were asked for, is proven.</summary>
    TopCertified,

    IterationCap,

    /// <summary>The tolerance is below what double precision can certify.</summary>
    RoundingLimit,
}

/// <summary>This rank's part of a vector of scores, with the proven limit on the whole vector's L1 error.</summary>
internal sealed record ScoreVector(string Name, Vector Scores, double? ErrorBound);

/// <summary>This rank's scores, and what is known of all of them.</summary>
/// <param name="Columns">One for PageRank, one for each topic, or two for HITS.</param>
internal sealed record RankResult(IReadOnlyList<ScoreVector> Columns, StopReason Stop) : IDisposable
{
    /// <summary>The first column.</summary>
    public Vector Scores => Columns[0].Scores;

    /// <summary>
    /// The proven limit on the L1 distance to the true scores, in the worst column. Null at α = 1 and for HITS.
    /// </summary>
    public double? ErrorBound { get; init; }

    /// <summary>‖G x − x‖₁ in the certificate's step; for HITS, the estimated error.</summary>
    public double Residual { get; init; }

    /// <summary>
    /// Whether the bound, or at α = 1 the residual, is within the tolerance, or the top that was asked for is
    /// certified.
    /// </summary>
    public bool Converged { get; init; }

    /// <summary>What is proven of each column's order.</summary>
    public IReadOnlyList<CertifiedOrder> Orders { get; init; } = [CertifiedOrder.None];

    public int CertifiedTop => Orders.Min(order => order.Top);

    public int CertifiedPlaces => Orders.Min(order => order.Places);

    public long Iterations { get; init; }

    /// <summary>The links gone over in products and sweeps, in units of the whole matrix.</summary>
    public double Matvecs { get; init; }

    /// <summary>
    /// Floating-point operations on all ranks, counted as two a link and what the vector operations take.
    /// </summary>
    public double Flops { get; init; }

    /// <summary>The method in words, with any choices that it made.</summary>
    public string Plan { get; init; } = "";

    public IReadOnlyList<string> Notes { get; init; } = [];

    public SimdLevel Simd { get; init; }

    /// <summary>The links that this rank held, and what it sent in a step.</summary>
    public ProductCost Cost { get; init; }

    /// <summary>The links that this rank went over in the whole solve.</summary>
    public double LinksVisited { get; init; }

    public double Seconds { get; init; }

    /// <summary>
    /// The part of <see cref="Seconds"/> before the solver starts: reordering, and laying out the matrix.
    /// </summary>
    public double SetupSeconds { get; init; }

    public double WaitSeconds { get; init; }

    public void Dispose()
    {
        foreach (ScoreVector column in Columns)
            column.Scores.Dispose();
    }
}
