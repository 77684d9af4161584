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
    /// <summary>Every rank calls it. Returns what the format could not hold, if anything.</summary>
    public static string? Save<TPage>(Machine machine, Graph graph, PageIndex<TPage> pages, string path)
        where TPage : notnull
    {
        ICommunicator world = machine.World;
        GraphWriter write = GraphFormats.WriterFor(path);
        OutputFile? output = null;
        world.OnRoot(() => output = new OutputFile(path));

        using Labels labels = LabelsOf(graph, pages);
        using var share = new LoadedShare(graph, labels);
        string? loss = write(share, output);
        return world.Broadcast(loss, from: 0) is { Length: > 0 } text ? Wording.Of(text) : null;
    }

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
