using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

[Verb("generate", HelpText = "Write a synthetic graph, which may be larger than memory.")]
internal sealed class GenerateVerb : Verb
{
    [Value(
        0,
        MetaName = "KIND",
        Required = true,
        HelpText = "random (0 to 15 links a page), web (sites, power laws, dangling pages; "
            + "about 10 links a page) or rmat."
    )]
    public string Kind { get; set; } = "";

    [Option("pages", MetaValue = "N", Required = true, HelpText = "The number of pages.")]
    public string? Pages { get; set; }

    [Option(
        "output",
        MetaValue = "FILE",
        Required = true,
        HelpText = "The file, in the format of its extension: {writable}. Text may add .gz."
    )]
    public string Output { get; set; } = "";

    [Option("random-seed", MetaValue = "S", Default = "1", HelpText = "The same seed gives the same graph.")]
    public string? Seed { get; set; }

    public override string Example => "pagerank generate web --pages 5000000 --output web.prg";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, _ =>
        {
            int pages = Integer("--pages", Pages, 1, RowBlock.MaxPages)!.Value;
            var generator = Generator.Create(
                Choices.Parse<GeneratorKind>("KIND", Kind),
                pages,
                (ulong)Integer("--random-seed", Seed, 0)!.Value
            );
            if (GraphFormats.WriterFor(Output)(generator, new OutputFile(Output)) is { } loss)
                terminal.Note($"note: {loss}");
            terminal.Note($"wrote {Output}: {Summary.Count(pages, "page")}");
        });
}
