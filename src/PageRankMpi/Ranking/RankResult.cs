using PageRankMpi.Distribution;
using PageRankMpi.Kernels;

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

/// <summary>This rank's scores, and what is known of all of them.</summary>
internal sealed record RankResult(Vector Scores, StopReason Stop) : IDisposable
{
    /// <summary>The proven limit on the L1 distance to the true scores, or null at α = 1.</summary>
    public double? ErrorBound { get; init; }

    /// <summary>‖G x − x‖₁ in the certificate's step.</summary>
    public double Residual { get; init; }

    /// <summary>
    /// Whether the bound, or at α = 1 the residual, is within the tolerance, or the top that was asked for is
    /// certified.
    /// </summary>
    public bool Converged { get; init; }

    public int CertifiedTop { get; init; }

    public long Iterations { get; init; }

    /// <summary>The links gone over in products and sweeps, in units of the whole matrix.</summary>
    public double Matvecs { get; init; }

    /// <summary>
    /// Floating-point operations on all ranks, counted as two a link and what the vector operations take.
    /// </summary>
    public double Flops { get; init; }

    /// <summary>The method in words, with any choices that it made.</summary>
    public string Plan { get; init; } = "";

    public IReadOnlyList<string> Remarks { get; init; } = [];

    public ExchangeKind Exchange { get; init; }

    public SimdLevel Simd { get; init; }

    /// <summary>The links that this rank held.</summary>
    public long Links { get; init; }

    public long BytesSentPerStep { get; init; }

    public double Seconds { get; init; }

    /// <summary>
    /// The part of <see cref="Seconds"/> before the solver starts: reordering, and laying out the matrix.
    /// </summary>
    public double SetupSeconds { get; init; }

    public double WaitSeconds { get; init; }

    public void Dispose() => Scores.Dispose();
}
