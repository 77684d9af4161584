using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;
using PageRankMpi.Solvers;
using static PageRankMpi.Ranking.RankSetting;

namespace PageRankMpi.Ranking;

/// <summary>Refuses options that are out of range or do not go together, before any work is done.</summary>
internal static class RankValidation
{
    public static void Validate(this RankOptions options)
    {
        CheckRanges(options);
        CheckCombinations(options);
        CheckMethod(options);
    }

    public static void ValidateForTopics(this RankOptions options)
    {
        options.Validate();
        RequireMethod(options, $"{Topics}", method =>
            method == Methods.Auto || method == Methods.Power || method == Methods.GaussSeidel
        );
        string? misfit = options switch
        {
            { Teleport: not null } => $"{Teleport} or {Personalize}",
            { Alpha: 1 } => $"{Alpha} 1",
            { DanglingWeights: not null } or { Dangling: DanglingModel.Uniform or DanglingModel.Remove } =>
                $"this {Dangling}",
            { Iterations: not null } or { UntilTop: not null } or { Start: not null } or { Checkpoint: not null } =>
                $"{Iterations}, {UntilTop}, {Start} or {Checkpoint}",
            { Lump: true } or { Order: not null } or { Model: not Ranking.Model.Pagerank } =>
                $"{Lump}, {Ordering.Setting} or {RankSetting.Model}",
            { Decomposition: not Decomposition.Rows } or { Exchange: not (ExchangeKind.Auto or ExchangeKind.Halo) } =>
                $"this {JobSetting.Layout} or {JobSetting.Exchange}",
            _ => null,
        };
        Exclude(misfit is not null, Topics, misfit);
    }

    private static void CheckRanges(RankOptions options)
    {
        Require(options.Alpha is >= 0 and <= 1, Alpha, options.Alpha, "a number from 0 to 1");
        Require(
            options.Tolerance is > 0 and <= double.MaxValue,
            Tolerance,
            options.Tolerance,
            "a finite number above 0"
        );
        Require(options.Iterations is not < 0, Iterations, options.Iterations, "0 or more");
        Require(options.MaxIterations is not < 1, MaxIterations, options.MaxIterations, "1 or more");
        Require(options.UntilTop is not < 1, UntilTop, options.UntilTop, "1 or more");

        int? restart = options.Settings.Restart;
        int? shadow = options.Settings.Shadow;
        double? omega = options.Settings.Omega;
        Require(
            restart is null or 0 or (>= 2 and <= KrylovBasis.Largest),
            MethodSetting.Restart,
            restart,
            $"0 (never) or 2 to {KrylovBasis.Largest}"
        );
        Require(
            shadow is null or (>= 1 and <= Idr.LargestShadow),
            MethodSetting.Shadow,
            shadow,
            $"1 to {Idr.LargestShadow}"
        );
        Require(omega is null or (> 0 and < 2), MethodSetting.Omega, omega, "a number between 0 and 2");
    }

    private static void CheckCombinations(RankOptions options)
    {
        bool undamped = options.Alpha == 1;
        bool fixedSteps = options.Iterations is not null;
        bool wpr = options.Model == Ranking.Model.Wpr;
        bool ownDangling = options.DanglingWeights is not null || options.Dangling == DanglingModel.Uniform;
        Exclude(fixedSteps && options.MaxIterations is not null, Iterations, MaxIterations);
        Exclude(fixedSteps && options.UntilTop is not null, Iterations, UntilTop);
        Exclude(undamped && options.UntilTop is not null, $"{Alpha} 1 (which has no bound)", UntilTop);
        Exclude(wpr && undamped, $"{RankSetting.Model} wpr", $"{Alpha} 1");
        Exclude(wpr && options.Dangling == DanglingModel.Remove, $"{RankSetting.Model} wpr", $"{Dangling} remove");
        Exclude(undamped && options.Lump, $"{Alpha} 1 (which has no linear system)", Lump);
        Exclude(undamped && options.Order is not null && ownDangling, $"{Ordering.Setting} at {Alpha} 1", Dangling);
    }

    private static void CheckMethod(RankOptions options)
    {
        foreach ((Setting setting, _) in options.Settings.Given())
            RequireMethod(options, $"{setting}", method => method.Takes.Contains(setting));
        if (options.Decomposition != Decomposition.Rows)
        {
            string tiled = $"{JobSetting.Layout} {options.Decomposition.Name()} (where no process has whole rows)";
            RequireMethod(options, tiled, method => method == Methods.Auto || method.IsMatrixFree);
            Exclude(
                options.Settings.Preconditioner is not (null or PreconditionerKind.None),
                tiled,
                MethodSetting.Preconditioner
            );
            Exclude(options.Lump, tiled, Lump);
            Exclude(options.Order is not null, tiled, Ordering.Setting);
        }

        if (options.Alpha == 1)
            RequireMethod(options, $"{Alpha} 1", method => method == Methods.Auto || method.UsesG);
    }

    private static void RequireMethod(RankOptions options, string wish, Func<Method, bool> fits)
    {
        if (fits(options.Method))
            return;
        string fitting = string.Join(", ", Methods.All.Where(fits));
        throw new InputException($"{wish} does not fit {JobSetting.Method} {options.Method}; it is for {fitting}");
    }

    private static void Exclude(bool both, object one, object? other)
    {
        if (both)
            throw new InputException($"found both {one} and {other}, expected at most one of them");
    }

    private static void Require(bool holds, Setting setting, object? found, string expected)
    {
        if (!holds)
            throw new InputException($"{setting}: found {found}, expected {expected}");
    }
}
