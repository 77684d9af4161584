using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;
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

    public Model Model { get; init; }

    public DanglingModel Dangling { get; init; }

    /// <summary>Where dangling pages lead, in place of a model.</summary>
    public PageWeights? DanglingWeights { get; init; }

    /// <summary>Earlier scores to start from.</summary>
    public PageWeights? Start { get; init; }

    /// <summary>Stop as soon as the order of this many pages is certified.</summary>
    public int? UntilTop { get; init; }

    /// <summary>Whether to solve for only the pages with links both in and out.</summary>
    public bool Lump { get; init; }

    /// <summary>The permutations to apply, or null for the method's own.</summary>
    public OrderStep[]? Order { get; init; }

    public ExchangeKind Exchange { get; init; }

    public Layout Layout { get; init; }

    /// <summary>Whether the halo exchange runs behind the multiply, or null to do so between hosts.</summary>
    public bool? Overlap { get; init; }

    public CheckpointOptions? Checkpoint { get; init; }

    /// <summary>
    /// Ends the solve when any rank's is cancelled, at the cost of a reduction an iteration. Null on all ranks or on
    /// none.
    /// </summary>
    public CancellationToken? Cancellation { get; init; }

    public SimdLevel Simd { get; init; }

    /// <summary>
    /// Told after each iteration its number and the bound that the method expects; at α = 1, the residual.
    /// </summary>
    public Action<long, double>? Progress { get; init; }

    /// <summary>The default cap is twice what Power needs in the worst case, and at least 10,000.</summary>
    public long IterationLimit =>
        Iterations
        ?? MaxIterations
        ?? (long)
            Math.Clamp(
                Alpha < 1 ? 2 * Math.Log(Math.Max(Tolerance, 1e-16) * (1 - Alpha) / 2) / Math.Log(Alpha) : 1e5,
                1e4,
                1e7
            );

    /// <summary>What this solve needs beside the graph.</summary>
    public MemoryBudget Budget()
    {
        Method method = Methods.Named(Method);
        int copies = (Lump ? 1 : 0) + (Order is null ? 0 : 1) + (Layout == Layout.Rows ? 0 : 3);
        double basis =
            Settings.Restart is > 0 and int restart ? restart
            : Method == "idr" ? 3 * (Settings.Shadow ?? Idr.DefaultShadow)
            : method.Basis;
        return new MemoryBudget(
            method.Vectors + basis + 5 * copies,
            Exchange == ExchangeKind.Allgather ? 1 : 0,
            (method.Layout == RowLayout.SlicedOnly ? 1.06 : 2) + copies
        );
    }

    public void Validate()
    {
        Require(Alpha is >= 0 and <= 1, "--alpha", Alpha, "a number from 0 to 1");
        Require(Tolerance > 0 && double.IsFinite(Tolerance), "--tol", Tolerance, "a finite number above 0");
        Require(Iterations is not < 0, "--iterations", Iterations, "0 or more");
        Require(MaxIterations is not < 1, "--max-iterations", MaxIterations, "1 or more");
        Require(UntilTop is not < 1, "--until-top", UntilTop, "1 or more");
        Require(
            Settings.Restart is null or 0 or (>= 2 and <= KrylovBasis.Largest),
            "--restart",
            Settings.Restart,
            $"0 (never) or 2 to {KrylovBasis.Largest}"
        );
        Require(
            Settings.Shadow is null or (>= 1 and <= Idr.LargestShadow),
            "--shadow",
            Settings.Shadow,
            $"1 to {Idr.LargestShadow}"
        );
        Require(Settings.Omega is null or (> 0 and < 2), "--omega", Settings.Omega, "a number between 0 and 2");
        Exclude(Iterations is not null && MaxIterations is not null, "--iterations", "--max-iterations");
        Exclude(Iterations is not null && UntilTop is not null, "--iterations", "--until-top");
        Exclude(Alpha == 1 && UntilTop is not null, "--alpha 1 (which has no bound)", "--until-top");
        Exclude(
            Model == Model.Wpr && (Alpha == 1 || Dangling == DanglingModel.Remove),
            "--model wpr",
            Alpha == 1 ? "--alpha 1" : "--dangling remove"
        );
        Exclude(Alpha == 1 && Lump, "--alpha 1 (which has no linear system)", "--lump");
        Exclude(
            Alpha == 1 && Order is not null && (DanglingWeights is not null || Dangling == DanglingModel.Uniform),
            "--order at --alpha 1",
            "--dangling"
        );

        Method method = Methods.Named(Method);
        foreach ((string option, _) in Settings.Given())
            RequireMethod(option, other => other.Takes.Contains(option));
        if (Layout != Layout.Rows)
        {
            string layout = $"--layout {Layout.Name()} (where no rank has whole rows)";
            RequireMethod(layout, other =>
                other.Name == "auto" || (other.Layout != RowLayout.Csr && other.Name != "jacobi")
            );
            Exclude(Settings.Preconditioner is not (null or PreconditionerKind.None), layout, "--preconditioner");
            Exclude(Lump || Order is not null, layout, Lump ? "--lump" : "--order");
        }

        if (Alpha == 1)
            RequireMethod("--alpha 1", other => other.UsesG || other.Name == "auto");

        void RequireMethod(string option, Func<Method, bool> fits)
        {
            if (!fits(method))
            {
                throw new InputException(
                    $"{option} does not fit --method {method.Name}; "
                        + $"it is for {string.Join(", ", Methods.All.Where(fits).Select(other => other.Name))}"
                );
            }
        }
    }

    private static void Exclude(bool both, string one, string other)
    {
        if (both)
            throw new InputException($"found both {one} and {other}, expected at most one of them");
    }

    private static void Require(bool holds, string option, object? found, string expected)
    {
        if (!holds)
            throw new InputException($"{option}: found {found}, expected {expected}");
    }
}
