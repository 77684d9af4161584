using System.Text;
using CommandLine;
using PageRankMpi.Cli.Options;
using PageRankMpi.Formats.Scores;
using PageRankMpi.Graphs;
using PageRankMpi.Runtime;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Verbs;

/// <summary>The options of the verbs that are about one page. They run on one rank.</summary>
internal abstract class PageVerb : GraphVerb
{
    [Value(1, MetaName = "PAGE", Required = true, HelpText = "The page's name in the graph.")]
    public string Page { get; set; } = "";

    public AlphaOption Alpha { get; set; } = new();

    public TopOption Top { get; set; } = new();

    protected int Find(Graph graph)
    {
        string name = Store.IsAt(Graph) ? Store.Read(Graph, store => new Site(store).NameOf(Page)) : Page;
        int page = -1;
        using var lookup = new PageLookup(graph);
        lookup.Match(WeightedPages.Of([Encoding.UTF8.GetBytes(name)]), (row, _) => page = row);
        return page >= 0
            ? page
            : throw new InputException($"{Graph}: {UnknownPage.Problem(graph, Encoding.UTF8.GetBytes(Page))}");
    }
}
