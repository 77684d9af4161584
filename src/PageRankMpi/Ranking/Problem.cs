using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;

namespace PageRankMpi.Ranking;

/// <summary>Turns a graph and the user's model into the chain to solve and the vector to start from.</summary>
internal sealed class Problem
{
    private readonly RankOptions _options;
    private readonly Graph _graph;
    private readonly Arena _arena;

    public Problem(Graph graph, RankOptions options, Arena arena, ICollection<string> remarks)
    {
        _options = options;
        _arena = arena;
        ICommunicator world = graph.Machine.World;
        _graph = options.Dangling switch
        {
            DanglingModel.Self => DanglingRewrite.WithSelfLinks(graph),
            DanglingModel.Remove => DanglingRewrite.WithoutDeadEnds(graph),
            _ => graph,
        };
        Vector? degrees = null;
        if (options.Model == Model.Wpr)
        {
            arena.Own(_graph.Halo);
            degrees = arena.Own(_graph.OutWeights);
            _graph = WeightedPageRank.Of(_graph);
        }

        RowBlock block = arena.Own(_graph.Block);
        Halo halo = arena.Own(_graph.Halo);
        Vector scale = arena.Own(_graph.OutWeights);
        if (options.Dangling == DanglingModel.Remove)
            remarks.Add($"pages removed as dead ends, which score 0: {world.Sum(scale.Span.Count(0.0)):N0}");

        Jump teleport = JumpOf(options.Teleport);
        Jump? dangling =
            options.DanglingWeights is not null
            || (options.Dangling == DanglingModel.Uniform && options.Teleport is not null)
                ? JumpOf(options.DanglingWeights)
                : null;
        if (options.Alpha == 1 && options.Iterations is null && !Uniqueness.Holds(_graph, dangling ?? teleport))
        {
            throw new InputException(
                "with --alpha 1 the scores are not unique: the graph has several sets of pages that no "
                    + "link leaves. Use an alpha below 1"
            );
        }

        // Starting from v leaves the pages that it cannot reach at exactly 0.
        Start = options.Start?.Resolve(_graph, unknown =>
            remarks.Add($"pages of {options.Start.File} that are not in the graph: {unknown:N0}")
        )
            ?? new Vector(block.Rows);
        if (options.Start is null)
            (options.Iterations is null ? teleport : JumpOf(null)).CopyTo(Start);

        Tile? tile =
            options.Layout == Layout.Rows
                ? null
                : Tile.Of(graph.Machine, block, options.Layout, options.Exchange, arena);
        Exchange exchange = tile?.Sources ?? arena.Own(Exchange.Create(options.Exchange, world, block.Partition, halo));
        exchange.Renumber(block.Sources, graph.Machine.Team);

        // Weighted PageRank's shares are used as they are, and what they leave of 1 leaks.
        Vector? leak = degrees is null ? null : arena.New<double>(block.Rows);
        for (int row = 0; row < block.Rows; row++)
        {
            leak?[row] = Math.Max(0, 1 - scale[row]);
            scale[row] =
                degrees is not null ? Math.Min(1, degrees[row])
                : scale[row] == 0 ? 0
                : 1 / scale[row];
        }

        Chain = new Chain(graph.Machine, Simd.For(options.Simd), block, halo, exchange, scale, options.Alpha, teleport)
        {
            Dangling = dangling,
            Leak = leak,
            Tile = tile,
            Overlap = options.Overlap ?? Machine.RanksOnThisHost(world) < world.Size,
        };
    }

    public Chain Chain { get; }

    /// <summary>A distribution, which the caller owns.</summary>
    public Vector Start { get; }

    /// <summary>
    /// The distribution of some weights, or the uniform one, over the pages that have not been removed.
    /// </summary>
    private Jump JumpOf(PageWeights? weights)
    {
        if (_options.Dangling != DanglingModel.Remove)
        {
            return _arena.Own(
                weights is null ? new Jump(_graph.Block.Rows, _graph.Pages) : new Jump(weights.Resolve(_graph))
            );
        }

        Vector shares = _arena.Own(weights?.Resolve(_graph) ?? new Vector(_graph.Block.Rows));
        for (int row = 0; row < shares.Length; row++)
        {
            shares[row] =
                _graph.OutWeights[row] == 0 ? 0
                : weights is null ? 1
                : shares[row];
        }
        double total = _graph.Machine.World.Sum(CompensatedSum.Of(shares.Span));
        if (total == 0)
        {
            throw new InputException(
                $"--dangling remove leaves no page{(weights is null ? "" : " to teleport to")}: "
                    + "every path ends at a page with no links out"
            );
        }
        foreach (ref double share in shares.Span)
            share /= total;
        return new Jump(shares);
    }
}
