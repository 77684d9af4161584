using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Partitioning;
using PageRankMpi.Runtime;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Verbs;

/// <summary>A verb whose first argument is a graph.</summary>
internal abstract class GraphVerb : ReadingVerb
{
    [Value(0, MetaName = "GRAPH", Required = true, HelpText = "A graph file, or - for standard input.")]
    public string Graph { get; set; } = "";

    [Option(
        "navigation",
        MetaValue = "W",
        HelpText = "Of a crawl: the weight of links in menus, 0 to 1. Default: 1, but 0 in related."
    )]
    public string? Navigation { get; set; }

    /// <summary>The weight of a crawl's navigation links, or null to make no difference between links.</summary>
    protected virtual double? NavigationWeight =>
        Number("--navigation", Navigation) is var weight and (null or (>= 0 and <= 1))
            ? weight
            : throw new InputException($"--navigation: found {Navigation}, expected a number from 0 to 1");

    /// <summary>A file to write, once it is known to be writable and none of this verb's inputs.</summary>
    protected OutputFile CheckedOutput(string path)
    {
        OutputFile.RequireDistinct([path], [Graph, Vertices]);
        return new OutputFile(path);
    }

    protected LoadedGraph Load(Machine machine, ReadOptions options, Terminal terminal, string? savedPartition = null)
    {
        LoadedGraph loaded = Partitioners.Apply(
            LoadCrawl(machine, options) ?? GraphLoader.Load(machine, Graph, options),
            options.Partition,
            savedPartition
        );
        terminal.Note(Summary.Reading(loaded, Graph));
        return loaded;
    }

    /// <summary>The graph of a crawl with its navigation discounted, or null if there is nothing to discount.</summary>
    private LoadedGraph? LoadCrawl(Machine machine, ReadOptions options)
    {
        if (NavigationWeight is not double weight)
            return null;
        if (machine.World.Broadcast(Store.IsAt(Graph)))
            return SiteFormat.Load(machine, Graph, options, weight);
        return Navigation is null
            ? null
            : throw new InputException($"--navigation: found {Graph}, expected a store written by crawl");
    }
}
