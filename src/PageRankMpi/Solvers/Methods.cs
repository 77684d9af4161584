using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Orderings;

namespace PageRankMpi.Solvers;

/// <summary>The one list of methods, which feeds the options, the help text and the tests.</summary>
internal static class Methods
{
    public const double DefaultOmega = 1.05;

    public static Method Auto { get; } =
        new("auto", MatrixFormat.Csr, Solvers.Auto.Solver) { Arranges = Solvers.Auto.ArrangementFor };

    public static Method Power { get; } =
        new("power", MatrixFormat.SlicedOnly, parts => new Power(parts.G, parts.Monitor))
        {
            Arranges = ForLocality,
            Vectors = _ => 4.3,
            UsesG = true,
            IsMatrixFree = true,
        };

    public static Method Arnoldi { get; } =
        new("arnoldi", MatrixFormat.SlicedOnly, NewArnoldi)
        {
            Takes = [MethodSetting.Restart],
            Arranges = ForLocality,
            RowCost = 20,
            Vectors = settings => WithBasis(settings, Solvers.Arnoldi.DefaultRestart),
            UsesG = true,
            IsMatrixFree = true,
        };

    public static Method GaussSeidel { get; } =
        new("gauss-seidel", MatrixFormat.Csr, parts => NewSweeps(parts, new SweepPlan(Blocking.Whole)));

    public static IReadOnlyList<Method> All { get; } =
    [
        Auto,
        Power,
        Arnoldi,
        new("jacobi", MatrixFormat.Sliced, NewJacobi) { RowCost = 12 },
        GaussSeidel,
        new("reverse-gauss-seidel", MatrixFormat.Csr, parts =>
            NewSweeps(parts, new SweepPlan(Blocking.Whole, Reverse: true))
        ),
        new("sor", MatrixFormat.Csr, NewSor) { Takes = [MethodSetting.Omega] },
        new("block", MatrixFormat.Csr, NewBlock) { Takes = [MethodSetting.Block] },
        new("idr", MatrixFormat.Sliced, NewIdr)
        {
            Takes = [MethodSetting.Shadow, MethodSetting.Preconditioner],
            RowCost = 25,
            Vectors = settings => 9 + 3 * (settings.Shadow ?? Idr.DefaultShadow),
            IsMatrixFree = true,
        },
        new("bicg", MatrixFormat.Sliced, NewBiCg)
        {
            Takes = [MethodSetting.Preconditioner],
            RowCost = 12,
            IsMatrixFree = true,
        },
        new("bicgstab", MatrixFormat.Sliced, parts => new BiCgStab(parts.G, parts.Monitor, parts.Preconditioner()))
        {
            Takes = [MethodSetting.Preconditioner],
            RowCost = 14,
            IsMatrixFree = true,
        },
        new("gmres", MatrixFormat.Sliced, NewGmres)
        {
            Takes = [MethodSetting.Restart, MethodSetting.Preconditioner],
            RowCost = 30,
            Vectors = settings => WithBasis(settings, Gmres.DefaultRestart),
            IsMatrixFree = true,
        },
        new("inner-outer", MatrixFormat.SlicedOnly, parts => new InnerOuter(parts.G, parts.Monitor))
        {
            IsMatrixFree = true,
        },
    ];

    /// <summary>For the public surface, where users choose a method by its name.</summary>
    public static Method Named(string name) =>
        All.FirstOrDefault(method => method.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw Choices.Unknown($"{JobSetting.Method}", name, All.Select(method => method.Name));

    /// <summary>The triangular variants need an order that gives them blocks. These are the paper's best.</summary>
    public static OrderStep[] DefaultOrder(MethodSettings settings) =>
        settings.Block switch
        {
            BlockVariant.Lb or BlockVariant.Lbr => [OrderStep.OutUp, OrderStep.Transpose, OrderStep.Bfs],
            BlockVariant.Ub or BlockVariant.Ubr => [OrderStep.OutUp, OrderStep.Bfs, OrderStep.Transpose],
            _ => [],
        };

    /// <summary>
    /// Products gain from an arrangement where the given numbers scatter the reads. An Allgather that is read in place,
    /// an overlapped exchange and tiles have layouts of their own. Only cache blocks gain more than that Allgather.
    /// </summary>
    private static Arrangement? ForLocality(Backend backend, PageRankProblem problem)
    {
        if (backend.Decomposition != Decomposition.Rows || (backend.Overlap && backend.World.Size > 1))
            return null;
        bool readsHalo = backend.World.Size == 1 || backend.ExchangeKind == ExchangeKind.Halo;
        Arrangement arrangement = LinkSample.ForOneVector(backend.World, problem.Matrix);
        return arrangement switch
        {
            Arrangement.CacheBlocks when readsHalo || backend.ExchangeKind == ExchangeKind.Auto => arrangement,
            Arrangement.BreadthFirst or Arrangement.ByDegree when readsHalo => arrangement,
            _ => null,
        };
    }

    private static double WithBasis(MethodSettings settings, int usual) =>
        9 + (settings.Restart is > 0 and int restart ? restart : usual);

    private static Arnoldi NewArnoldi(SolverParts parts) =>
        new(parts.G, parts.Monitor, parts.Settings.Restart ?? Solvers.Arnoldi.DefaultRestart);

    private static Jacobi NewJacobi(SolverParts parts) =>
        new(parts.G, parts.Monitor, IPreconditioner.Create(PreconditionerKind.Jacobi, parts.Backend, parts.G));

    private static Idr NewIdr(SolverParts parts) =>
        new(parts.G, parts.Monitor, parts.Preconditioner(), parts.Settings.Shadow ?? Idr.DefaultShadow);

    private static BiCg NewBiCg(SolverParts parts) =>
        new(parts.G, parts.Monitor, parts.Preconditioner(), new TransposedProduct(parts.Backend, parts.G.Problem));

    private static Gmres NewGmres(SolverParts parts) =>
        new(parts.G, parts.Monitor, parts.Preconditioner(), parts.Settings.Restart ?? Gmres.DefaultRestart);

    private static Sweeps NewSweeps(SolverParts parts, SweepPlan plan) =>
        new(parts.Backend, parts.G, parts.Monitor, plan);

    private static Sweeps NewSor(SolverParts parts) =>
        NewSweeps(parts, new SweepPlan(Blocking.Whole, Omega: parts.Settings.Omega ?? DefaultOmega));

    private static Sweeps NewBlock(SolverParts parts)
    {
        BlockVariant variant = parts.Settings.Block ?? default;
        Blocking blocking = variant switch
        {
            BlockVariant.Dn or BlockVariant.Dnr => Blocking.Dangling,
            BlockVariant.Lb or BlockVariant.Lbr => Blocking.Lower,
            BlockVariant.Ub or BlockVariant.Ubr => Blocking.Upper,
            _ => Blocking.Components,
        };
        bool reverse = variant is BlockVariant.Dnr or BlockVariant.Lbr or BlockVariant.Ubr;
        return NewSweeps(parts, new SweepPlan(blocking, reverse));
    }
}
