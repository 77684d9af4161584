using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;

namespace PageRankMpi;

/// <summary>
/// Ranks a graph in this process, with a proven bound on the error. Calls share nothing, so any thread may make one.
/// </summary>
public static class PageRank
{
    /// <summary>
    /// Ranks the pages that some links name. They are listed in the order in which they are first met.
    /// </summary>
    /// <param name="links">Gone through once.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="progress">Told of each iteration, on the calling thread.</param>
    /// <param name="cancellation">Looked at while reading and after each iteration.</param>
    /// <exception cref="PageRankException">The graph or an option is not valid.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static PageRankResult<TPage> OfLinks<TPage>(
        IEnumerable<(TPage Source, TPage Target)> links,
        PageRankOptions<TPage>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
        where TPage : notnull
    {
        ArgumentNullException.ThrowIfNull(links);
        return Of(
            links.Select(link => (link.Source, link.Target, 1.0)),
            weighted: false,
            new Call<TPage>(new SingleProcess(), options, progress, cancellation)
        );
    }

    /// <summary>
    /// Ranks the pages that some links name, sharing each page's rank among its links by their weights. A link of
    /// weight 0 is no link.
    /// </summary>
    /// <inheritdoc cref="OfLinks"/>
    public static PageRankResult<TPage> OfWeightedLinks<TPage>(
        IEnumerable<(TPage Source, TPage Target, double Weight)> links,
        PageRankOptions<TPage>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    )
        where TPage : notnull
    {
        ArgumentNullException.ThrowIfNull(links);
        return Of(links, weighted: true, new Call<TPage>(new SingleProcess(), options, progress, cancellation));
    }

    /// <summary>Ranks a graph file, whose format is told from its contents. Any weights in it are ignored.</summary>
    /// <param name="path">An edge list, CSV, Matrix Market, <c>.prg</c> or other file, perhaps compressed.</param>
    /// <inheritdoc cref="OfLinks"/>
    public static PageRankResult<string> OfFile(
        string path,
        PageRankOptions<string>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    ) => FileCall.Rank(new Call<string>(new SingleProcess(), options, progress, cancellation), path, WeightUse.Ignore);

    /// <summary>Ranks a graph file by its links' weights.</summary>
    /// <inheritdoc cref="OfFile"/>
    public static PageRankResult<string> OfWeightedFile(
        string path,
        PageRankOptions<string>? options = null,
        IProgress<PageRankProgress>? progress = null,
        CancellationToken cancellation = default
    ) => FileCall.Rank(new Call<string>(new SingleProcess(), options, progress, cancellation), path, WeightUse.Require);

    private static PageRankResult<TPage> Of<TPage>(
        IEnumerable<(TPage Source, TPage Target, double Weight)> links,
        bool weighted,
        Call<TPage> call
    )
        where TPage : notnull =>
        call.Run(machine =>
        {
            Dictionary<TPage, int> numbers = [];
            List<TPage> pages = [];
            var list = new LinkList(weighted);
            foreach ((TPage source, TPage target, double weight) in links)
            {
                call.Cancellation.ThrowIfCancellationRequested();
                if (source is null || target is null)
                    throw new InputException($"link {list.Count + 1}: found null, expected a page");
                if (!Reading.IsWeight(weight))
                    throw new InputException($"link {list.Count + 1}: found {weight}, {Reading.ExpectedWeight}");
                list.Add(Number(source), Number(target), weight);
            }

            foreach (TPage page in call.Options.Pages)
                Number(page ?? throw new InputException("Pages: found null, expected a page"));
            if (pages.Count == 0)
                throw new InputException("the graph has no pages; expected at least one link, or Pages");
            Graph graph = GraphLoader
                .From(
                    machine,
                    new Contents(new NumberedLabels(pages.Count, 0)) { Lists = [list] },
                    call.ReadOptions,
                    "links"
                )
                .Graph;
            return call.Solve(graph, pages, page => numbers.TryGetValue(page, out int number) ? $"{number}" : null);

            int Number(TPage page)
            {
                ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, page, out bool known);
                if (!known)
                {
                    number = pages.Count;
                    pages.Add(page);
                }

                return number;
            }
        });
}
