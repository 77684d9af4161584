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
    [Value(
        0,
        MetaName = "GRAPH",
        Required = true,
        HelpText = "A graph file, a folder or pattern of parts, or - for standard input."
    )]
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

    /// <summary>The files, folders and patterns that together hold the graph.</summary>
    protected virtual string[] GraphPaths => [Graph];

    /// <summary>Every file that the graph is read from, which no output may replace.</summary>
    protected string[] GraphFiles => [.. GraphPaths.Append(Vertices).Append(Names).SelectMany(PartFinder.Behind)];

    /// <summary>A file to write, once it is known to be writable and none of this verb's inputs.</summary>
    protected OutputFile CheckedOutput(string path)
    {
        OutputFile.RequireDistinct([path], GraphFiles);
        return new OutputFile(path);
    }

    protected LoadedGraph Load(Machine machine, ReadOptions options, Terminal terminal, string? savedPartition = null)
    {
        LoadedGraph loaded = Partitioners.Apply(
            LoadCrawl(machine, options) ?? GraphLoader.Load(machine, GraphPaths, options with { Progress = Show }),
            options,
            savedPartition
        );
        terminal.Note(Summary.Reading(loaded, Graph));
        loaded.Graph.Labels.Evict();
        return loaded;

        void Show(string line)
        {
            if (terminal.WantsProgress)
                terminal.Progress(line);
        }
    }

    /// <summary>The graph of a crawl with its navigation discounted, or null if there is nothing to discount.</summary>
    private LoadedGraph? LoadCrawl(Machine machine, ReadOptions options)
    {
        if (NavigationWeight is not double weight)
            return null;
        if (machine.World.Broadcast(GraphPaths.Length == 1 && Store.IsAt(Graph)))
            return SiteFormat.Load(machine, Graph, options, weight);
        return Navigation is null
            ? null
            : throw new InputException($"--navigation: found {Graph}, expected a store written by crawl");
    }
}
