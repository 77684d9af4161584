using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Partitioning;

namespace PageRankMpi.Cli.Verbs;

/// <summary>A verb whose first argument is a graph.</summary>
internal abstract class GraphVerb : ReadingVerb
{
    [Value(0, MetaName = "GRAPH", Required = true, HelpText = "A graph file, or - for standard input.")]
    public string Graph { get; set; } = "";

    /// <summary>A file to write, once it is known to be writable and none of this verb's inputs.</summary>
    protected OutputFile CheckedOutput(string path)
    {
        OutputFile.RequireDistinct([path], [Graph, Vertices]);
        return new OutputFile(path);
    }

    protected LoadedGraph Load(Machine machine, ReadOptions options, Terminal terminal, string? savedPartition = null)
    {
        LoadedGraph loaded = Partitioners.Apply(
            GraphLoader.Load(machine, Graph, options),
            options.Partition,
            savedPartition
        );
        terminal.Note(Summary.Reading(loaded, Graph));
        return loaded;
    }
}
