using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Ranking;

namespace PageRankMpi;

/// <summary>A call that makes a graph, ranks it once and frees it. Every rank makes it.</summary>
internal sealed class SingleSolve<TPage>(
    ICommunicator world,
    PageRankOptions<TPage>? options,
    IProgress<PageRankProgress>? progress,
    CancellationToken cancellation
)
    where TPage : notnull
{
    private readonly PageRankOptions<TPage> _options = options ?? new();

    /// <summary>Ranks the graph of a list of links, to which the options may add pages.</summary>
    public PageRankResult<TPage> OfList(Func<IEnumerable<TPage>, GraphOptions, LinkGraph<TPage>> make)
    {
        Validated(takesPages: true);
        return Rank(make(_options.Pages, GraphOptions(weighted: false)));
    }

    /// <summary>Ranks a graph that declares its own pages.</summary>
    public PageRankResult<TPage> Of(bool weighted, Func<GraphFileOptions, RankOptions, LinkGraph<TPage>> make)
    {
        try
        {
            return Rank(make(GraphOptions(weighted), Validated(takesPages: false)));
        }
        catch (PageRankException fault) when (fault.Text != Reworded(fault.Text))
        {
            throw new PageRankException(new InputException(Reworded(fault.Text)));
        }
    }

    /// <summary>In these calls, weights are asked for by a method of their own.</summary>
    private static string Reworded(string text) =>
        text.Replace($"{ReadSetting.Weighted}", nameof(PageRank.OfWeightedFile), StringComparison.Ordinal);

    private GraphFileOptions GraphOptions(bool weighted) =>
        new()
        {
            Undirected = _options.Undirected,
            CountDuplicates = _options.CountDuplicates,
            Threads = _options.Threads,
            Weighted = weighted,
        };

    /// <summary>Bad options are refused before the graph is read.</summary>
    private RankOptions Validated(bool takesPages) =>
        new Call(world, Threads: 1, cancellation).Run(_ =>
        {
            world.Together(() =>
            {
                _options.Validated();
                if (!takesPages && _options.Pages.Count > 0)
                    throw new InputException("Pages: found some, expected none except with a list of links");
            });
            RankOptions solve = _options.Validated();
            new Call(world, Threads: 1, cancellation).RequireAgreement([$"{solve.Method}"]);
            return solve;
        });

    private PageRankResult<TPage> Rank(LinkGraph<TPage> graph)
    {
        using (graph)
        {
            PageRankOptions<TPage> solve = _options with { Undirected = false, CountDuplicates = false, Pages = [] };
            return graph.GiveAway().Rank(solve, progress, cancellation).WithNotes(Reworded);
        }
    }
}

/// <summary>The single solve of a file, on one rank or many.</summary>
internal static class SingleSolve
{
    public static PageRankResult<string> OfFile(
        ICommunicator world,
        string path,
        bool weighted,
        PageRankOptions<string>? options,
        IProgress<PageRankProgress>? progress,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        return new SingleSolve<string>(world, options, progress, cancellation).Of(weighted, (reading, solve) =>
            LinkGraph.FromFile(() => world, path, reading, progress: null, solve, cancellation)
        );
    }
}
