using PageRankMpi.Kernels;
using PageRankMpi.Orderings;

namespace PageRankMpi.Solvers;

/// <summary>The block methods: the paper's six, where R marks reverse sweeps, and strong components.</summary>
internal enum BlockVariant
{
    Scc,
    Dn,
    Dnr,
    Lb,
    Lbr,
    Ub,
    Ubr,
}

/// <summary>The settings that only some methods take. Null leaves the choice to the method.</summary>
internal sealed record MethodSettings
{
    public int? Restart { get; init; }

    public int? Shadow { get; init; }

    public PreconditionerKind? Preconditioner { get; init; }

    public double? Omega { get; init; }

    public BlockVariant? Block { get; init; }

    /// <summary>The options that are set, by their names on the command line.</summary>
    public IEnumerable<(string Option, object Value)> Given()
    {
        object?[] values = [Restart, Shadow, Preconditioner?.Name(), Omega, Block?.Name()];
        string[] options = ["--restart", "--shadow", "--preconditioner", "--omega", "--block"];
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] is { } value)
                yield return (options[i], value);
        }
    }
}

/// <param name="RowCost">What the vector work on a row costs, in links.</param>
/// <param name="Takes">The settings that it understands.</param>
internal sealed record Method(
    string Name,
    int RowCost,
    RowLayout Layout,
    Func<Workspace, MethodSettings, ISolver> Create,
    params string[] Takes
)
{
    /// <summary>
    /// Whether it iterates with G itself, and so allows α = 1 and u ≠ v. The others solve (I − αPᵀ) y = v.
    /// </summary>
    public bool UsesG { get; init; }

    /// <summary>The vectors that it keeps, the operator's among them, and those of its default basis.</summary>
    public double Vectors =>
        Name == "power" ? 4.3
        : Name == "auto" ? 13
        : 9;

    public int Basis =>
        Name == "arnoldi" ? Arnoldi.DefaultRestart
        : Name == "gmres" ? Gmres.DefaultRestart
        : 0;
}

/// <summary>The one list of methods, which feeds the options, the help text and the tests.</summary>
internal static class Methods
{
    public const double DefaultOmega = 1.05;

    private const string Preconditioned = "--preconditioner";

    public static IReadOnlyList<Method> All { get; } =
    [
        new("auto", 6, RowLayout.Csr, (work, _) => new Auto(work, LinkSample.Of(work.Chain))),
        new("power", 6, RowLayout.SlicedOnly, (work, _) => new Power(work)) { UsesG = true },
        new(
            "arnoldi",
            20,
            RowLayout.SlicedOnly,
            (work, set) => new Arnoldi(work, set.Restart ?? Arnoldi.DefaultRestart),
            "--restart"
        )
        {
            UsesG = true,
        },
        new("jacobi", 12, RowLayout.Sliced, (work, _) => new Jacobi(work)),
        new("gauss-seidel", 6, RowLayout.Csr, (work, _) => new Sweeps(work, new SweepPlan(Blocking.Whole))),
        new("reverse-gauss-seidel", 6, RowLayout.Csr, (work, _) =>
            new Sweeps(work, new SweepPlan(Blocking.Whole, Reverse: true))
        ),
        new(
            "sor",
            6,
            RowLayout.Csr,
            (work, set) => new Sweeps(work, new SweepPlan(Blocking.Whole, Omega: set.Omega ?? DefaultOmega)),
            "--omega"
        ),
        new("block", 6, RowLayout.Csr, (work, set) => new Sweeps(work, PlanOf(set.Block ?? default)), "--block"),
        new(
            "idr",
            25,
            RowLayout.Sliced,
            (work, set) => new Idr(work, set.Preconditioner ?? default, set.Shadow ?? Idr.DefaultShadow),
            "--shadow",
            Preconditioned
        ),
        new("bicg", 12, RowLayout.Sliced, (work, set) => new BiCg(work, set.Preconditioner ?? default), Preconditioned),
        new(
            "bicgstab",
            14,
            RowLayout.Sliced,
            (work, set) => new BiCgStab(work, set.Preconditioner ?? default),
            Preconditioned
        ),
        new(
            "gmres",
            30,
            RowLayout.Sliced,
            (work, set) => new Gmres(work, set.Preconditioner ?? default, set.Restart ?? Gmres.DefaultRestart),
            "--restart",
            Preconditioned
        ),
        new("inner-outer", 6, RowLayout.SlicedOnly, (work, _) => new InnerOuter(work)),
    ];

    public static Method Named(string name) =>
        All.FirstOrDefault(method => method.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw Choices.Unknown("--method", name, All.Select(method => method.Name));

    /// <summary>The triangular variants need an order that gives them blocks. These are the paper's best.</summary>
    public static OrderStep[] DefaultOrder(MethodSettings settings) =>
        settings.Block switch
        {
            BlockVariant.Lb or BlockVariant.Lbr => Ordering.Parse("QTB"),
            BlockVariant.Ub or BlockVariant.Ubr => Ordering.Parse("QBT"),
            _ => [],
        };

    private static SweepPlan PlanOf(BlockVariant variant) =>
        new(
            variant switch
            {
                BlockVariant.Dn or BlockVariant.Dnr => Blocking.Dangling,
                BlockVariant.Lb or BlockVariant.Lbr => Blocking.Lower,
                BlockVariant.Ub or BlockVariant.Ubr => Blocking.Upper,
                _ => Blocking.Components,
            },
            Reverse: variant is BlockVariant.Dnr or BlockVariant.Lbr or BlockVariant.Ubr
        );
}
