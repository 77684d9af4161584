using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

/// <summary>The options of every verb that reads a graph.</summary>
internal abstract class GraphVerb : Verb
{
    [Value(0, MetaName = "GRAPH", Required = true, HelpText = "A graph file, or - for standard input.")]
    public string Graph { get; set; } = "";

    [Option("format", MetaValue = "F", HelpText = "Overrides detection: {formats}.")]
    public string? Format { get; set; }

    [Option("weighted", HelpText = "Use the links' weights.")]
    public bool Weighted { get; set; }

    [Option("undirected", HelpText = "Each link counts both ways.")]
    public bool Undirected { get; set; }

    [Option("transpose", HelpText = "Reverse the links: the column is the source.")]
    public bool Transpose { get; set; }

    [Option("duplicates", MetaValue = "D", HelpText = "merge (a repeated link counts once, or its weights add) or count. Default: merge; convert keeps them all.")]
    public string? RepeatedLinks { get; set; }

    [Option("self-loops", MetaValue = "S", Default = "keep", HelpText = "keep or drop.")]
    public string SelfLinks { get; set; } = "";

    [Option("vertices", MetaValue = "FILE", HelpText = "Pages, one a line, including those with no links.")]
    public string? Vertices { get; set; }

    [Option("index-base", MetaValue = "B", HelpText = "0 or 1: where a CRS file's columns start, if the file cannot show it.")]
    public string? IndexBase { get; set; }

    protected ReadOptions ReadOptions(Duplicates duplicates = Duplicates.Merge) => new()
    {
        Format = Format is null ? null : GraphFormats.Named(Format).Name,
        Weights = Weighted ? WeightUse.Require : WeightUse.Ignore,
        Vertices = Vertices,
        IndexBase = Integer("--index-base", IndexBase, 0, 1),
        Rules = new LinkRules
        {
            Undirected = Undirected,
            Transpose = Transpose,
            Duplicates = RepeatedLinks is null ? duplicates : Choices.Parse<Duplicates>("--duplicates", RepeatedLinks),
            SelfLoops = Choices.Parse<SelfLoops>("--self-loops", SelfLinks),
        },
    };

    protected LoadedGraph Load(Machine machine, ReadOptions options, Terminal terminal, string? savedPartition = null)
    {
        LoadedGraph loaded = Partitioners.Apply(GraphLoader.Load(machine, Graph, options), options.Partition, savedPartition);
        terminal.Note(Summary.Reading(loaded, Graph));
        return loaded;
    }
}
