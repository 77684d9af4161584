using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;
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
            + "about 10 links a page), rmat, or hosts (like Common Crawl's)."
    )]
    public string Kind { get; set; } = "";

    [Option("pages", MetaValue = "N", Required = true, HelpText = "The number of pages.")]
    public string? Pages { get; set; }

    [Option(
        "output",
        MetaValue = "FILE",
        Required = true,
        HelpText = "The file, in the format of its extension: {writable}. Text may add .gz. "
            + "DIR/ gets gzip parts of links and names."
    )]
    public string Output { get; set; } = "";

    [Option("random-seed", MetaValue = "S", Default = "1", HelpText = "The same seed gives the same graph.")]
    public string? Seed { get; set; }

    [Option("parts", MetaValue = "N", Default = "24", HelpText = "The number of parts in DIR/.")]
    public string? Parts { get; set; }

    public override string Example => "pagerank generate web --pages 5000000 --output web.prg";

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        int pages = Integer("--pages", Pages, 1, RowBlock.MaxPages)!.Value;
        GeneratorKind kind = Choices.Parse<GeneratorKind>("KIND", Kind);
        ulong seed = (ulong)Integer("--random-seed", Seed, 0)!.Value;
        int parts = Integer("--parts", Parts, 1, 100_000)!.Value;
        return OnAllRanks(world, machine =>
        {
            if (Path.EndsInDirectorySeparator(Output))
                new GeneratedParts(machine, NewGenerator, parts, WritingProgress(terminal, Output)).Write(Output);
            else
                WriteFile(machine, NewGenerator(), terminal);
            terminal.Note($"wrote {Output}: {Summary.Count(pages, "page")}");
        });

        Generator NewGenerator() => Generator.Create(kind, pages, seed);
    }

    private void WriteFile(Machine machine, Generator generator, Terminal terminal)
    {
        GraphWriter write = GraphFormats.WriterFor(Output);
        OutputFile? output = null;
        machine.World.OnRoot(() => output = new OutputFile(Output));
        using var share = new WholeGraphShare(machine, generator) { Progress = WritingProgress(terminal, Output) };
        if (write(share, output) is { } loss)
            terminal.Note($"note: {loss}");
    }
}
