using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;

namespace PageRankMpi;

/// <summary>Makes graphs that can be ranked many times. What they are made from is copied, and never changed.</summary>
public static class LinkGraph
{
    private static readonly SingleProcess Alone = new();

    /// <summary>Reads a graph file, whose format is told from its contents.</summary>
    /// <param name="path">An edge list, CSV, Matrix Market, <c>.prg</c> or other file, perhaps compressed.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="progress">Told how many bytes have been read so far, on any of the threads that read.</param>
    /// <param name="cancellation">Looked at while reading.</param>
    /// <exception cref="PageRankException">The graph or an option is not valid.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static LinkGraph<string> FromFile(
        string path,
        GraphFileOptions? options = null,
        IProgress<long>? progress = null,
        CancellationToken cancellation = default
    ) => FromFile(() => Alone, path, options ?? new(), progress, solve: null, cancellation);

    /// <summary>The graph of some links. Its pages are in the order in which they are first met.</summary>
    /// <param name="links">Gone through once.</param>
    /// <param name="pages">Further pages, such as those that no link names.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Looked at after each link.</param>
    /// <exception cref="PageRankException">The graph or an option is not valid.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static LinkGraph<TPage> FromLinks<TPage>(
        IEnumerable<(TPage Source, TPage Target)> links,
        IEnumerable<TPage>? pages = null,
        GraphOptions? options = null,
        CancellationToken cancellation = default
    )
        where TPage : notnull
    {
        ArgumentNullException.ThrowIfNull(links);
        return From(links.Select(link => (link.Source, link.Target, 1.0)), false, pages, options, cancellation);
    }

    /// <summary>The graph of some weighted links. A link of weight 0 is no link.</summary>
    /// <inheritdoc cref="FromLinks"/>
    public static LinkGraph<TPage> FromWeightedLinks<TPage>(
        IEnumerable<(TPage Source, TPage Target, double Weight)> links,
        IEnumerable<TPage>? pages = null,
        GraphOptions? options = null,
        CancellationToken cancellation = default
    )
        where TPage : notnull
    {
        ArgumentNullException.ThrowIfNull(links);
        return From(links, weighted: true, pages, options, cancellation);
    }

    /// <summary>
    /// The graph of a square matrix in compressed sparse rows. Row i lists the pages that page i links to, and gets
    /// score i.
    /// </summary>
    /// <param name="offsets">Where each row starts among the targets, and then their number.</param>
    /// <param name="targets">Page numbers from 0. It is fastest if they ascend within each row.</param>
    /// <param name="weights">One for each target, or none if all links count alike.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="PageRankException">The matrix or an option is not valid.</exception>
    public static unsafe LinkGraph<int> FromCsr(
        ReadOnlySpan<long> offsets,
        ReadOnlySpan<int> targets,
        ReadOnlySpan<double> weights = default,
        GraphOptions? options = null
    )
    {
        options ??= new();

        // A lambda cannot capture spans, but this one ends before they do.
        var rows = new CsrRows(offsets, targets, weights);
#pragma warning disable CS8500
        CsrRows* borrowed = &rows;
#pragma warning restore CS8500
        return Build(
            new Call(Alone, options.Threads, default),
            () => Alone,
            options,
            machine =>
            {
                Graph graph = borrowed->ToGraph(machine, options.Rules);
                return new GraphParts<int>(graph, new NumberedPages(0, graph.Rows), []);
            }
        );
    }

    /// <summary>
    /// The graph of a square Math.NET matrix, sparse or dense. Entry (i, j) is the weight of the link from page i to
    /// page j, and row i gets score i.
    /// </summary>
    /// <exception cref="PageRankException">The matrix or an option is not valid.</exception>
    public static LinkGraph<int> FromMatrix(Matrix<double> matrix, GraphOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.RowCount != matrix.ColumnCount)
        {
            throw new PageRankException(
                new InputException($"found a {matrix.RowCount} by {matrix.ColumnCount} matrix, expected a square one")
            );
        }

        var rows =
            matrix.Storage as SparseCompressedRowMatrixStorage<double>
            ?? SparseCompressedRowMatrixStorage<double>.OfMatrix(matrix.Storage);
        return FromCsr(
            Array.ConvertAll(rows.RowPointers, start => (long)start),
            rows.ColumnIndices.AsSpan(0, rows.ValueCount),
            rows.Values.AsSpan(0, rows.ValueCount),
            options
        );
    }

    /// <param name="world">Gives the ranks for as long as they can be used.</param>
    /// <param name="solve">The one solve that will follow, if that is known. Memory is checked for it.</param>
    internal static LinkGraph<string> FromFile(
        Func<ICommunicator> world,
        string path,
        GraphFileOptions options,
        IProgress<long>? progress,
        RankOptions? solve,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        var call = new Call(world(), options.Threads, cancellation);
        solve ??= new RankOptions();
        return Build(call, world, options, machine =>
        {
            ReadOptions reading = new();
            machine.World.Together(() => reading = options.ToReadOptions());
            call.RequireAgreement([$"{reading with { Where = [] }} {string.Join(' ', reading.Where)}"]);
            using var observer = new ReadObserver(progress, cancellation);
            LoadedGraph loaded = Load(
                call,
                machine,
                path,
                reading with
                {
                    RowCost = solve.Method.RowCost,
                    Budget = solve.Budget(),
                }
            );
            return new GraphParts<string>(loaded.Graph, new NamedPages(loaded.Graph), loaded.Notes);
        });
    }

    /// <summary>Runs what makes a graph, and hands the memory that it took to the result.</summary>
    internal static LinkGraph<TPage> Build<TPage>(
        Call call,
        Func<ICommunicator> world,
        GraphOptions options,
        Func<Machine, GraphParts<TPage>> make
    )
        where TPage : notnull =>
        call.Run(machine =>
        {
            call.RequireAgreement([$"{options.Rules}"]);
            var memory = new Arena();
            GraphParts<TPage> parts = AllocationScope.HandTo(memory, () =>
            {
                GraphParts<TPage> made = make(machine);
                call.StopIfCancelled();
                return made;
            });
            return new LinkGraph<TPage>(parts, options.Rules, memory, world);
        });

    private static LoadedGraph Load(Call call, Machine machine, string path, ReadOptions reading)
    {
        try
        {
            return GraphLoader.Load(machine, path, reading);
        }
        catch (InputException)
        {
            call.StopIfCancelled();
            throw;
        }
    }

    private static LinkGraph<TPage> From<TPage>(
        IEnumerable<(TPage Source, TPage Target, double Weight)> links,
        bool weighted,
        IEnumerable<TPage>? furtherPages,
        GraphOptions? options,
        CancellationToken cancellation
    )
        where TPage : notnull
    {
        options ??= new();
        return Build(
            new Call(Alone, options.Threads, cancellation),
            () => Alone,
            options,
            machine =>
            {
                var pages = new ListedPages<TPage>();
                var list = new LinkList(weighted);
                foreach ((TPage source, TPage target, double weight) in links)
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (source is null || target is null)
                        throw new InputException($"link {list.Count + 1}: found null, expected a page");
                    if (!Reading.IsWeight(weight))
                        throw new InputException($"link {list.Count + 1}: found {weight}, {Reading.ExpectedWeight}");
                    list.Add(pages.Intern(source), pages.Intern(target), weight);
                }

                foreach (TPage page in furtherPages ?? [])
                    pages.Intern(page ?? throw new InputException("Pages: found null, expected a page"));
                if (pages.Count == 0)
                    throw new InputException("the graph has no pages; expected at least one link, or Pages");
                var contents = new Contents(new NumberedLabels(pages.Count, 0)) { Lists = [list] };
                LoadedGraph loaded = GraphLoader.From(machine, contents, new() { Rules = options.Rules }, "links");
                return new GraphParts<TPage>(loaded.Graph, pages, loaded.Notes);
            }
        );
    }
}

/// <summary>A graph, what the caller calls its pages, and what was noted while it was made.</summary>
internal sealed record GraphParts<TPage>(Graph Graph, PageIndex<TPage> Pages, IReadOnlyList<string> Notes)
    where TPage : notnull;
