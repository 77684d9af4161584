using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;
using PageRankMpi.Solvers;

namespace PageRankMpi.Ranking;

/// <summary>
/// Puts a method under the transformations that the options call for: the split of u from v, lumping, then reordering.
/// </summary>
internal sealed class SolverStack(RankOptions options, Tally tally, Arena arena)
{
    private readonly OrderStep[] _order = options.Order ?? Methods.DefaultOrder(options.Settings);
    private ISolver? _innermost;

    /// <summary>
    /// The method that runs. Auto leaves it to Power where there is no linear system, the steps are to be counted, or
    /// no rank has whole rows.
    /// </summary>
    private Method Method =>
        Methods.Named(
            options.Method == "auto"
            && (options.Alpha == 1 || options.Iterations is not null || options.Layout != Layout.Rows)
                ? "power"
                : options.Method
        );

    /// <summary>What was built, in words.</summary>
    public string Plan =>
        string.Join(
            ", ",
            [
                (_innermost as Auto)?.Choice ?? Method.Name,
                .. options.Settings.Given().Select(given => $"{given.Option[2..]} {given.Value}"),
                .. options.Lump ? ["lumped"] : Array.Empty<string>(),
                .. _order.Length > 0
                    ? [$"order {string.Join(',', _order.Select(step => step.Name()))}"]
                    : Array.Empty<string>(),
            ]
        );

    /// <summary>The outermost solver, and the workspace of the original problem.</summary>
    public (Workspace Work, ISolver Solver) For(Chain chain) =>
        chain.Dangling is not null && (!Method.UsesG || options.Lump || _order.Length > 0)
            ? Wrap(chain, work => new DanglingSplit(work, inner => Lumping(inner, ownsRows: false).Solver))
            : Lumping(chain, ownsRows: true);

    private (Workspace Work, ISolver Solver) Lumping(Chain chain, bool ownsRows) =>
        options.Lump
            ? Wrap(chain, work => new Lumped(work, inner => Reordering(inner, ownsRows: true)))
            : Reordering(chain, ownsRows);

    private (Workspace Work, ISolver Solver) Reordering(Chain chain, bool ownsRows) =>
        _order.Length > 0
            ? Wrap(chain, work => new Reordered(work, _order, inner => Plain(inner, ownsRows: true).Solver))
            : Plain(chain, ownsRows);

    private (Workspace Work, ISolver Solver) Plain(Chain chain, bool ownsRows)
    {
        bool sliced =
            (Method.Layout == RowLayout.SlicedOnly && !ownsRows)
            || (Method.Name == "auto" && Auto.TriesPower(LinkSample.Of(chain)));
        Workspace work = arena.Own(new Workspace(chain, sliced ? RowLayout.Sliced : Method.Layout, tally));
        return (work, _innermost = Method.Create(work, options.Settings));
    }

    private (Workspace Work, ISolver Solver) Wrap(Chain chain, Func<Workspace, ISolver> wrapper)
    {
        Workspace work = arena.Own(new Workspace(chain, RowLayout.Csr, tally));
        return (work, wrapper(work));
    }
}
