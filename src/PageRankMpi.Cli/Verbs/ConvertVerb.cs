using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Cli.Verbs;

[Verb("convert", HelpText = "Write a graph in another format, keeping its weights and repeated links.")]
internal sealed class ConvertVerb : GraphVerb
{
    [Value(
        1,
        MetaName = "OUT",
        Required = true,
        HelpText = "The file, in the format of its extension: {writable}. Text may add .gz."
    )]
    public string Output { get; set; } = "";

    public override string Example => "pagerank convert web.edges.gz web.prg";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnAllRanks(world, machine =>
        {
            GraphWriter write = GraphFormats.WriterFor(Output);
            OutputFile? output = null;
            world.OnRoot(() => output = CheckedOutput(Output));
            ReadOptions options = ReadOptions(Duplicates.Count);
            using LoadedGraph loaded = Load(
                machine,
                options.Weights == WeightUse.Require ? options : options with { Weights = WeightUse.IfPresent },
                terminal
            );
            using var links = new LoadedShare(loaded.Graph, loaded.Graph.Labels)
            {
                Progress = WritingProgress(terminal, Output),
            };
            if (write(links, output) is { } loss)
                terminal.Note($"note: {loss}");
            terminal.Note($"wrote {Output}");
        });
}
