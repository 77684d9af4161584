using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Orderings;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;
using PageRankMpi.Solvers;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Verbs;

[Verb(
    "info",
    HelpText = "Describe a graph: size, dangling pages, degrees, components and memory needed; of a crawl, "
        + "its faults too."
)]
internal sealed class InfoVerb : GraphVerb
{
    [Option(
        "output",
        MetaValue = "FILE",
        HelpText = "Of a crawl: write a list to a .csv or .json file, or a report to an .html file."
    )]
    public string? Output { get; set; }

    [Option(
        "list",
        MetaValue = "L",
        HelpText = "What to write: pages (the default), broken, redirects, orphans, dead-ends or changes."
    )]
    public string? List { get; set; }

    public override string Example => "pagerank info web.prg";

    protected override int Execute(ICommunicator world, Terminal terminal) =>
        Output is null && List is null
            ? OnAllRanks(world, machine => Describe(machine, terminal))
            : OnOneRank(world, _ => Export(Output ?? "-", terminal));

    private void Describe(Machine machine, Terminal terminal)
    {
        using LoadedGraph loaded = Load(machine, ReadOptions(), terminal);
        Graph graph = loaded.Graph;
        var facts = GraphFacts.Of(graph);
        double labels = graph.Labels is TextLabels text ? machine.World.Sum(text.Bytes) + 8.0 * graph.Pages : 0;
        string memory = $"about {Megabytes(Methods.Auto):F0} MB, or {Megabytes(Methods.Power):F0} MB with Power";
        terminal.Result(
            $"""
            format             {loaded.Format}
            pages              {graph.Pages}
            links              {graph.Links}
            self-links         {facts.SelfLinks}
            dangling pages     {facts.Dangling} ({100.0 * facts.Dangling / graph.Pages:F1}%)
            with no links in   {facts.Unreferenced}
            mean degree        {(double)graph.Links / graph.Pages:F2}
            most links out     {facts.MostOut}
            most links in      {facts.MostIn}
            strong components  {facts.StrongComponents}, the largest of {facts.LargestStrong} pages
            weak components    {facts.WeakComponents}, the largest of {facts.LargestWeak} pages
            memory needed      {memory}, on one rank from .prg (modelled)

            """
        );
        if (loaded.Format == SiteFormat.Format.Name)
            machine.World.OnRoot(() => terminal.Result(Store.Read(Graph, store => SiteReport.Of(new Audit(store)))));

        double Megabytes(Method method)
        {
            var options = new RankOptions { Method = method };
            var budget =
                method == Methods.Auto
                    ? options.FullBudget(live: 1 - (double)facts.Dangling / graph.Pages)
                    : options.Budget();
            return (budget.BytesPerRank(graph.Pages, graph.Links, Weighted, 1) + labels) / 1e6;
        }
    }

    private void Export(string path, Terminal terminal)
    {
        bool isReport = FileNames.Extension(path) is ".html" or ".htm";
        if (isReport && List is not null)
            throw new InputException($"--list: found the report {path}, expected a .csv or .json file for a list");
        if (File.Exists(Graph) && !Store.IsAt(Graph))
            throw new InputException($"{Graph}: found a graph file, expected a crawl store for --output and --list");
        if (Undirected || Transpose || Weighted)
            throw new InputException("--output and --list take a crawl's links as they are, but for --navigation");
        TableFormat format = isReport ? default : TableFile.FormatOf(path, ".csv, .json or .html");
        SiteList list = List is null ? SiteList.Pages : Choices.Parse<SiteList>("--list", List);
        double navigation = NavigationWeight ?? 1;
        OutputFile file = CheckedOutput(path);

        Audit audit = Store.Read(Graph, store => new Audit(store, navigation));
        if (audit.Pages.Count == 0)
            throw new InputException($"{Graph}: found no pages, expected a crawl that has fetched some");
        if (isReport)
            file.Write(SiteHtml.Of(audit, navigation));
        else
            TableFile.Write(SiteTables.Of(audit, list), file, format);
        if (path != "-")
            terminal.Note($"wrote {path}");
    }
}
