using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning;
using PageRankMpi.Runtime;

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

    [Option("reorder", HelpText = "Store linked pages together, so that a shuffled graph ranks faster. For .prg only.")]
    public bool Reorder { get; set; }

    public override string Example => "pagerank convert web.edges.gz web.prg";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnAllRanks(world, machine =>
        {
            GraphWriter write = GraphFormats.WriterFor(Output);
            if (Reorder && FileNames.Extension(Output) != ".prg")
                throw new InputException($"--reorder: found {Output}, expected a .prg file, which keeps the order");
            OutputFile? output = null;
            world.OnRoot(() => output = CheckedOutput(Output));
            ReadOptions options = ReadOptions(Duplicates.Count);
            using LoadedGraph loaded = Load(
                machine,
                options.Weights == WeightUse.Require ? options : options with { Weights = WeightUse.IfPresent },
                terminal
            );
            using Graph? reordered = Reorder ? ClusterOrder.Of(loaded.Graph) : null;
            if (Reorder && reordered is null)
                terminal.Note("note: the pages keep their order, as a sample of the links shows no hidden clusters");
            Graph graph = reordered ?? loaded.Graph;
            using var links = new LoadedShare(graph, graph.Labels) { Progress = WritingProgress(terminal, Output) };
            if (write(links, output) is { } loss)
                terminal.Note($"note: {loss}");
            terminal.Note($"wrote {Output}");
        });
}
