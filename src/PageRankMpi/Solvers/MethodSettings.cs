using PageRankMpi.Kernels;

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

    /// <summary>Those that are set.</summary>
    public IEnumerable<(Setting Setting, object Value)> Given()
    {
        (Setting Setting, object? Value)[] all =
        [
            (MethodSetting.Restart, Restart),
            (MethodSetting.Shadow, Shadow),
            (MethodSetting.Preconditioner, Preconditioner?.Name()),
            (MethodSetting.Omega, Omega),
            (MethodSetting.Block, Block?.Name()),
        ];
        return all.Where(one => one.Value is not null).Select(one => (one.Setting, one.Value!));
    }
}

/// <summary>The same, as errors and the list of methods refer to them.</summary>
internal static class MethodSetting
{
    public static readonly Setting Block = new(nameof(Block));
    public static readonly Setting Omega = new(nameof(Omega));
    public static readonly Setting Preconditioner = new(nameof(Preconditioner));
    public static readonly Setting Restart = new(nameof(Restart));
    public static readonly Setting Shadow = new(nameof(Shadow));
}
