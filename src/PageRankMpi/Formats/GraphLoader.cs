using System.Diagnostics;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats;

internal sealed record LoadedGraph(
    Graph Graph,
    string Format,
    IReadOnlyList<string> Notes,
    double ReadSeconds,
    double PartitionSeconds
) : IDisposable
{
    /// <summary>The partitioner that moved the pages after reading, if one did.</summary>
    public PartitionKind? MovedBy { get; init; }

    public void Dispose() => Graph.Dispose();
}

/// <summary>Takes a file to a partitioned graph. Every rank calls it, and all fail together.</summary>
internal static class GraphLoader
{
    public static LoadedGraph Load(Machine machine, string path, ReadOptions options) => Load(machine, [path], options);

    /// <param name="paths">Files, folders or patterns, which together hold one graph.</param>
    public static LoadedGraph Load(Machine machine, IReadOnlyList<string> paths, ReadOptions options)
    {
        using var watch = new MemoryWatch(machine.World, options.Budget, paths[0] == "-" ? "standard input" : paths[0]);
        using var progress = new ReadProgress(options.Progress);
        try
        {
            return Load(machine, paths, options, watch);
        }
        catch (OutOfMemoryException) when (machine.World.Size == 1)
        {
            throw watch.Refusal();
        }
    }

    private static LoadedGraph Load(
        Machine machine,
        IReadOnlyList<string> paths,
        ReadOptions options,
        MemoryWatch watch
    )
    {
        var clock = Stopwatch.StartNew();
        if (paths is [string path] && path.EndsWith(".properties", StringComparison.Ordinal))
            paths = [Path.ChangeExtension(path, ".graph")];
        using var file = InputFile.Open(machine.World, paths, options.Encoding);
        var reading = new Reading(machine, file, options);
        GraphFormat format = options.Format is null ? FormatDetection.Of(reading) : GraphFormats.Named(options.Format);
        RequireFit(format, file, options);
        if (file.Parts.Length > 0)
            reading.Notes.Add($"parts read: {file.Parts.Length:N0}");
        ReadProgress.Current?.Start(file.Title, file.StoredBytes);
        Contents contents = format.Read(reading);
        if (options.Names is not null && contents.Names is null)
            contents = contents with { Names = NamesFile.ForNumberedPages(reading, contents.Labels) };
        using NamesFile? names = contents.Names;
        if (contents.Labels.Pages == 0)
        {
            throw new InputException(
                $"{file.Title}: the graph has no pages; "
                    + $"expected at least one link, or pages from {ReadSetting.Vertices}"
            );
        }
        if (contents.Block is null)
            RequireRoomToBuild(machine.World, contents, options, watch);
        return Assemble(machine, contents, options, format.Name, reading.Notes, clock);
    }

    private static void RequireFit(GraphFormat format, InputFile file, ReadOptions options)
    {
        if (options.Vertices is not null && !format.TakesVertices)
        {
            throw new InputException(
                $"{ReadSetting.Vertices} adds pages to an edge or adjacency list, "
                    + $"but {file.Name} ({format.Name}) declares its own"
            );
        }
        if (file.Parts.Length > 0 && !format.TakesParts)
        {
            throw new InputException(
                $"{file.Title}: found {file.Parts.Length:N0} files, expected one, "
                    + $"since {file.Name} is in a format that holds a whole graph ({format.Name})"
            );
        }
    }

    /// <summary>Refuses a graph before its rows are allocated, if its pages or its loose links rule it out.</summary>
    private static void RequireRoomToBuild(
        ICommunicator world,
        Contents contents,
        ReadOptions options,
        MemoryWatch watch
    )
    {
        bool weighted = contents.Lists[0].Weights is not null;
        double links = contents.Lists.Sum(list => list.Count);
        double looseBytes = links * (weighted ? 16 : 8);

        // Repeated links may yet be merged, so only the pages are sure to count in the solve.
        options.Budget.Require(world, contents.Labels.Pages, links: 0, weighted, held: looseBytes);

        // The rows take the place of the loose links, but for one round of the sort.
        bool mirrored = contents.Undirected || options.Rules.Undirected;
        double linkBytes = (mirrored ? 1.25 : 0.125) * looseBytes;
        watch.RequireTogether(linkBytes + 8.0 * contents.Labels.Pages / world.Size);
    }

    /// <summary>The same for links that come from no file.</summary>
    public static LoadedGraph From(Machine machine, Contents contents, ReadOptions options, string origin) =>
        Assemble(machine, contents, options, origin, [], Stopwatch.StartNew());

    /// <summary>A generated graph. Each rank generates a share of the pages.</summary>
    public static LoadedGraph From(Machine machine, IOutLinks graph)
    {
        using var links = new LinkList(graph.Weighted);
        var all = new LinkList(graph.Weighted);
        using var share = new WholeGraphShare(machine, graph);
        for (int page = share.Own.Start; page < share.Own.End; page++)
        {
            graph.Read(page, links);
            all.Links.AddRange(links.Links.Span);
            all.Weights?.AddRange(links.Weights!.Span);
        }

        return From(machine, new Contents(graph.Labels) { Lists = [all] }, new ReadOptions(), "generated");
    }

    private static LoadedGraph Assemble(
        Machine machine,
        Contents contents,
        ReadOptions options,
        string format,
        List<string> notes,
        Stopwatch clock
    )
    {
        options.Cancellation.ThrowIfCancellationRequested();
        RowBlock block = contents.Block ?? Build(machine, contents, options, notes);
        double read = clock.Elapsed.TotalSeconds;

        if (!block.Partition.IsWide && (contents.Block is null || options.Decomposition != Decomposition.Rows))
            block = block.MoveTo(machine.World, BestCut(machine, block, options));
        if (options.Partition == PartitionKind.Seams && machine.World.Size > 1 && !block.Partition.IsWide)
            block = block.MoveTo(machine.World, Seams.Near(machine.World, block));
        if (contents.Block is null)
        {
            options.Budget.Require(
                machine.World,
                block.Partition.Pages,
                machine.World.Sum(block.Links),
                block.Weights is not null,
                held: 4.0 * block.Links + 8.0 * block.Rows
            );
        }
        Labels labels = contents.Names?.Apply(contents.Labels, block.Partition, contents.Pages) ?? contents.Labels;
        contents.Pages?.Dispose();
        var graph = new Graph(machine, block, labels);
        return new LoadedGraph(graph, format, notes, read, clock.Elapsed.TotalSeconds - read);
    }

    private static RowBlock Build(Machine machine, Contents contents, ReadOptions options, List<string> notes)
    {
        ICommunicator world = machine.World;
        LinkRules rules = options.Rules with { Undirected = options.Rules.Undirected || contents.Undirected };
        long dropped = 0;
        long links = 0;
        foreach (LinkList list in contents.Lists)
        {
            dropped += rules.Apply(list);
            links += list.Count;
        }

        Partition rough = RoughCut(world, contents, options);
        RowBlock block = contents.Pages is { } pages
            ? WideRows.Build(machine, rough.From(options.Origin), contents.Lists, end => pages[end], rules.Duplicates)
            : RowBlockBuilder.Build(machine, rough, contents.Lists, rules.Duplicates);
        if (contents.Undirected)
            notes.Add("the file is undirected, so each link counts both ways");
        if (world.Sum(dropped) is > 0 and long lost)
        {
            notes.Add(
                $"links dropped{(rules.SelfLoops == SelfLoops.Drop ? " as self-links or" : "")} for a "
                    + $"weight of 0: {lost:N0}"
            );
        }
        if (world.Sum(links - block.Links) is > 0 and long merged)
            notes.Add($"repeated links merged: {merged:N0}");
        return block;
    }

    private static Partition RoughCut(ICommunicator world, Contents contents, ReadOptions options)
    {
        if (options.Partition == PartitionKind.Rows)
            return Partition.EqualRows(contents.Labels.Pages, world.Size);
        Func<int, long> placeOf = contents.Pages is { } pages ? end => pages[end] - options.Origin : end => end;
        return LinkCuts.Rough(world, contents.Labels.Pages, contents.Lists, placeOf, options.Load);
    }

    /// <summary>Cuts by the links that remain after merging.</summary>
    private static Partition BestCut(Machine machine, RowBlock block, ReadOptions options)
    {
        ICommunicator world = machine.World;
        if (world.Size == 1 || options.Partition == PartitionKind.Rows)
            return Partition.EqualRows(block.Partition.Pages, world.Size);

        using Vector? linksOut = options.Decomposition == Decomposition.Rows ? null : OutDegrees(machine, block);
        bool countsLinksIn = options.Decomposition != Decomposition.Columns;
        return LinkCuts.Fine(world, block, row => options.Load(LinksOf(row), rows: 1));

        long LinksOf(int row) => (countsLinksIn ? block.Row(row).Length : 0) + (long)(linksOut?[row] ?? 0);
    }

    private static Vector OutDegrees(Machine machine, RowBlock block)
    {
        using NativeArray<int> columns = block.Sources.Clone();
        using var halo = Halo.Localise(machine, block.Partition, columns);
        return ColumnSums.Of(machine.World, new CsrMatrix(block.Offsets, columns, null), halo);
    }
}
