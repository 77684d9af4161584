using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Orderings;

namespace PageRankMpi.Solvers;

/// <summary>What a method's factory can choose from. Each solver is handed only the parts that it uses.</summary>
internal sealed record SolverParts(
    Backend Backend,
    GoogleOperator G,
    ConvergenceMonitor Monitor,
    MethodSettings Settings
)
{
    /// <summary>The layout that <see cref="G"/> acts on, if the method asked for an arrangement.</summary>
    public ArrangedMatrix? Layout { get; init; }

    /// <summary>The one that the settings name, if any.</summary>
    public IPreconditioner? Preconditioner() => IPreconditioner.Create(Settings.Preconditioner ?? default, Backend, G);
}

/// <summary>
/// A way to solve for the scores: how to make its solver, and what the rest of the program must know of it.
/// </summary>
internal sealed class Method(string name, MatrixFormat format, Func<SolverParts, ISolver> create)
{
    /// <summary>What users call it.</summary>
    public string Name { get; } = name;

    public MatrixFormat Format { get; } = format;

    public Func<SolverParts, ISolver> Create { get; } = create;

    /// <summary>How it wants a problem's rows laid out, or null for no arrangement. Every rank calls it.</summary>
    public Func<Backend, PageRankProblem, Arrangement?> Arranges { get; init; } = (_, _) => null;

    /// <summary>The settings that it understands.</summary>
    public IReadOnlyList<Setting> Takes { get; init; } = [];

    /// <summary>What the vector work on a row costs, in links.</summary>
    public int RowCost { get; init; } = 6;

    /// <summary>The vectors that it keeps, the operator's among them.</summary>
    public Func<MethodSettings, double> Vectors { get; init; } = _ => 9;

    /// <summary>
    /// Whether it iterates with G itself, and so allows α = 1 and u ≠ v. The others solve (I − αPᵀ) y = v.
    /// </summary>
    public bool UsesG { get; init; }

    /// <summary>Whether it uses the matrix only for products, so that no rank needs whole rows.</summary>
    public bool IsMatrixFree { get; init; }

    public override string ToString() => Name;
}
