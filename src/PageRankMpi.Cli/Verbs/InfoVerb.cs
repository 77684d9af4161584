using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Orderings;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Verbs;

[Verb(
    "info",
    HelpText = "Describe a graph: size, dangling pages, degrees, components and memory needed; of a crawl, "
        + "broken links too."
)]
internal sealed class InfoVerb : GraphVerb
{
    public override string Example => "pagerank info web.prg";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, machine =>
        {
            using LoadedGraph loaded = Load(machine, ReadOptions(), terminal);
            Graph graph = loaded.Graph;
            var facts = GraphFacts.Of(graph.InLinks.Csr);
            double labels = graph.Labels is TextLabels text ? text.Names.Bytes.Length + 8.0 * graph.Pages : 0;
            string Memory(Method method) =>
                $"{(new RankOptions { Method = method }.Budget().BytesPerRank(graph.Pages, graph.Links, Weighted, 1) + labels) / 1e6:F0} "
                + "MB";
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
                memory needed      about {Memory(Methods.Auto)}, or {Memory(
                    Methods.Power
                )} with Power, on one rank from .prg (modelled)

                """
            );
            if (loaded.Format == Site.Format.Name)
                terminal.Result(Store.Use(Graph, create: false, SiteReport.Of));
        });
}
