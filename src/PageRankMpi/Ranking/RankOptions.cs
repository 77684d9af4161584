using PageRankMpi.Distribution;
using PageRankMpi.Kernels;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>What to compute, and how.</summary>
internal sealed record RankOptions
{
    public double Alpha { get; init; } = 0.85;

    /// <summary>The limit on the L1 error bound; at α = 1, on the residual.</summary>
    public double Tolerance { get; init; } = 1e-10;

    public string Method { get; init; } = "auto";

    public MethodSettings Settings { get; init; } = new();

    /// <summary>Take exactly this many iterations from the uniform vector, whatever the bound.</summary>
    public int? Iterations { get; init; }

    public int? MaxIterations { get; init; }

    /// <summary>The pages to teleport to, or null for all alike.</summary>
    public PageWeights? Teleport { get; init; }

    public ExchangeKind Exchange { get; init; }

    public SimdLevel Simd { get; init; }

    /// <summary>Told after each iteration its number and the bound that the method expects; at α = 1, the residual.</summary>
    public Action<long, double>? Progress { get; init; }

    /// <summary>The default cap is twice what Power needs in the worst case, and at least 10,000.</summary>
    public long IterationLimit => Iterations ?? MaxIterations
        ?? (long)Math.Clamp(Alpha < 1 ? 2 * Math.Log(Math.Max(Tolerance, 1e-16) * (1 - Alpha) / 2) / Math.Log(Alpha) : 1e5, 1e4, 1e7);

    public void Validate()
    {
        Require(Alpha is >= 0 and <= 1, "--alpha", Alpha, "a number from 0 to 1");
        Require(Tolerance > 0 && double.IsFinite(Tolerance), "--tol", Tolerance, "a finite number above 0");
        Require(Iterations is not < 0, "--iterations", Iterations, "0 or more");
        Require(MaxIterations is not < 1, "--max-iterations", MaxIterations, "1 or more");
        Require(Settings.Restart is null or 0 or (>= 2 and <= Arnoldi.LargestBasis), "--restart", Settings.Restart, $"0 (never) or 2 to {Arnoldi.LargestBasis}");
        if (Iterations is not null && MaxIterations is not null)
            throw new InputException("found both --iterations and --max-iterations, expected at most one of them");

        Method method = Methods.Named(Method);
        if (Settings.Given().FirstOrDefault(option => !method.Takes.Contains(option)) is { } misfit)
        {
            throw new InputException(
                $"{misfit} does not fit --method {method.Name}; it is for {string.Join(", ", Methods.All.Where(other => other.Takes.Contains(misfit)).Select(other => other.Name))}");
        }
    }

    private static void Require(bool holds, string option, object? found, string expected)
    {
        if (!holds)
            throw new InputException($"{option}: found {found}, expected {expected}");
    }
}
