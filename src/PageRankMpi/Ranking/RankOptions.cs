using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Orderings;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>What to compute, and how.</summary>
internal sealed record RankOptions
{
    public double Alpha { get; init; } = 0.85;

    /// <summary>The limit on the L1 error bound; at α = 1, on the residual.</summary>
    public double Tolerance { get; init; } = 1e-10;

    public Method Method { get; init; } = Methods.Auto;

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

    public Decomposition Decomposition { get; init; }

    /// <summary>Whether the halo exchange runs behind the multiply, or null to do so between hosts.</summary>
    public bool? Overlap { get; init; }

    public CheckpointOptions? Checkpoint { get; init; }

    /// <summary>
    /// Ends the solve when any rank's is cancelled, at the cost of a reduction an iteration. Null on all ranks or on
    /// none.
    /// </summary>
    public CancellationToken? Cancellation { get; init; }

    public SimdLevel Simd { get; init; }

    /// <summary>The bytes that a rank may use, or null for its share of the host.</summary>
    public double? MemoryLimit { get; init; }

    /// <summary>The threads to solve on, or null for the graph's.</summary>
    public Team? Team { get; init; }

    /// <summary>
    /// Told after each iteration its number and the bound that the method expects; at α = 1, the residual.
    /// </summary>
    public Action<long, double>? Progress { get; init; }

    public long IterationLimit => Iterations ?? MaxIterations ?? DefaultIterationLimit();

    /// <summary>The least that this solve needs beside the graph. Short of memory, auto leaves it to Power.</summary>
    public MemoryBudget Budget() => BudgetOf(Method == Methods.Auto ? Methods.Power : Method);

    /// <summary>What it needs to run at its best, in an arrangement of its own.</summary>
    /// <param name="live">The share of the pages that have links out.</param>
    public MemoryBudget FullBudget(double live)
    {
        const double VectorsToArrange = 2.5;
        MemoryBudget least = Budget();
        double more = Method == Methods.Auto ? Auto.VectorsBeyondPower(Alpha, live) : VectorsToArrange * live;
        return least with { Vectors = least.Vectors + more, LinkCopies = least.LinkCopies + 1 };
    }

    private MemoryBudget BudgetOf(Method method)
    {
        int copies = (Lump ? 1 : 0) + (Order is null ? 0 : 1) + (Decomposition == Decomposition.Rows ? 0 : 3);
        return new MemoryBudget(
            Vectors: method.Vectors(Settings) + 5 * copies,
            WholeVectors: Exchange == ExchangeKind.Allgather ? 1 : 0,
            LinkCopies: (method.Format == MatrixFormat.SlicedOnly ? 1.06 : 2) + copies
        )
        {
            Limit = MemoryLimit,
        };
    }

    /// <summary>Twice what Power needs in the worst case, and at least 10,000.</summary>
    private long DefaultIterationLimit()
    {
        if (Alpha == 1)
            return 100_000;
        double worstCase = Math.Log(Math.Max(Tolerance, 1e-16) * (1 - Alpha) / 2) / Math.Log(Alpha);
        return (long)Math.Clamp(2 * worstCase, 1e4, 1e7);
    }
}
