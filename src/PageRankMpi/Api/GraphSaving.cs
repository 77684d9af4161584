using System.Globalization;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi;

/// <summary>Writes a library's graph in the format of a path's extension.</summary>
internal static class GraphSaving
{
    /// <summary>Every rank calls it, and rank 0 writes. Returns what the format could not hold, if anything.</summary>
    public static string? Save<TPage>(Machine machine, Graph graph, PageIndex<TPage> pages, string path)
        where TPage : notnull
    {
        ICommunicator world = machine.World;
        GraphWriter write = GraphFormats.WriterFor(path);
        OutputFile? output = null;
        world.OnRoot(() => output = new OutputFile(path));

        var allOnRoot = new Partition([checked((int)graph.Pages), .. new int[world.Size - 1]]);
        using Labels labels = LabelsOf(graph, pages).MoveTo(world, allOnRoot);
        using RowBlock? gathered = world.Size == 1 ? null : Gathered(machine, graph, allOnRoot);
        string? loss = null;
        world.OnRoot(() =>
        {
            Machine alone = machine with { World = new SingleProcess() };
            Graph whole = gathered is null ? graph : Alone(alone, gathered);
            using var rows = new SourceRows(whole);
            loss = write(new StoredOutLinks(rows, labels), output!);
        });
        return world.Broadcast(loss, from: 0) is { Length: > 0 } text ? Wording.Of(text) : null;
    }

    private static RowBlock Gathered(Machine machine, Graph graph, Partition allOnRoot)
    {
        var list = new LinkList(graph.InLinks.IsWeighted);
        graph.InLinks.CopyTo(list);
        return RowBlockBuilder.Build(machine, allOnRoot, [list], Duplicates.Count);
    }

    private static Graph Alone(Machine machine, RowBlock block) =>
        new(
            machine,
            new RowBlock(new Partition([block.Rows]), 0, block.Offsets, block.Sources, block.Weights),
            new NumberedLabels(block.Rows, 0)
        );

    private static Labels LabelsOf<TPage>(Graph graph, PageIndex<TPage> pages)
        where TPage : notnull
    {
        bool isListed = pages is ListedPages<TPage>;
        if (!isListed && graph.Labels is NumberedLabels numbered)
            return new NumberedLabels(graph.Pages, numbered.First);

        var names = new NameList();
        HashSet<string> taken = [];
        foreach (TPage page in pages)
        {
            string name = Convert.ToString(page, CultureInfo.InvariantCulture) ?? "";
            if (isListed && (name.Length == 0 || name.AsSpan().ContainsAny("\t\r\n") || !taken.Add(name)))
            {
                throw new InputException(
                    $"found a page that is written {Printable.Quote(name)}, "
                        + "expected each to have a text of its own, on one line and with no tab"
                );
            }

            names.Add(Encoding.UTF8.GetBytes(name));
        }

        return new TextLabels(graph.Partition, names);
    }
}
