using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>The settings that only some methods take. Null leaves the choice to the method.</summary>
internal sealed record MethodSettings
{
    public int? Restart { get; init; }

    /// <summary>The options that are set, by their names on the command line.</summary>
    public IEnumerable<string> Given()
    {
        if (Restart is not null)
            yield return "--restart";
    }
}

/// <param name="RowCost">What the vector work on a row costs, in links.</param>
/// <param name="Takes">The settings that it understands.</param>
internal sealed record Method(string Name, int RowCost, RowLayout Layout, Func<Workspace, MethodSettings, ISolver> Create, params string[] Takes);

/// <summary>The one list of methods, which feeds the options, the help text and the tests.</summary>
internal static class Methods
{
    public static IReadOnlyList<Method> All { get; } =
    [
        new("auto", 6, RowLayout.SlicedOnly, (work, _) => new Power(work)),
        new("power", 6, RowLayout.SlicedOnly, (work, _) => new Power(work)),
        new("arnoldi", 20, RowLayout.SlicedOnly, (work, settings) => new Arnoldi(work, settings.Restart ?? Arnoldi.DefaultRestart), "--restart"),
    ];

    public static Method Named(string name) =>
        All.FirstOrDefault(method => method.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw Choices.Unknown("--method", name, All.Select(method => method.Name));
}
