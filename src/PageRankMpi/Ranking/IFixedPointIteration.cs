using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Ranking;

/// <summary>How near an iterate is to its fixed point.</summary>
/// <param name="Residual">The L1 norm of what one more step would change; for HITS, the estimated error.</param>
/// <param name="ErrorBound">The proven limit on the L1 error, where there is one.</param>
internal readonly record struct Accuracy(double Residual, double? ErrorBound)
{
    /// <summary>What a tolerance is compared with.</summary>
    public double Error => ErrorBound ?? Residual;
}

/// <summary>A ranking as the <see cref="Driver"/> sees it. All ranks call each member together.</summary>
internal interface IFixedPointIteration
{
    /// <summary>Null where no bound can be proven.</summary>
    Certificate? Certificate { get; }

    /// <summary>The method in words, with any choices that it has made.</summary>
    string Plan { get; }

    ProductCost Cost { get; }

    /// <summary>
    /// Iterates until the residual is within the target, the monitor says to return, or nothing more can be gained.
    /// After a pause it is called again. A negative target asks for exactly the monitor's limit of iterations.
    /// </summary>
    Accuracy Converge(double target);

    /// <summary>
    /// Copies of the scores, or the iterates themselves, which from then on are the caller's. The back end's work
    /// arrays are gone by now.
    /// </summary>
    IReadOnlyList<ScoreVector> Finish(Accuracy reached);
}

/// <summary>An iteration whose whole state is one vector of scores, which can be looked at and saved midway.</summary>
internal interface IResumableIteration : IFixedPointIteration
{
    Vector Scores { get; }

    /// <summary>A hash of all that the scores depend on, apart from the graph.</summary>
    long Fingerprint();
}
