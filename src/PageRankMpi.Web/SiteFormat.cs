using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Web;

/// <summary>Reads a crawl store as a graph.</summary>
internal static class SiteFormat
{
    public static Setting Navigation { get; } = new(nameof(Navigation));

    public static GraphFormat Format { get; } =
        new("crawl", [".db"], reading => Read(reading, navigation: null)) { Recognises = Store.Recognises };

    /// <summary>
    /// Loads a crawl whose navigation links have a weight from 0 to 1, against 1 for those in content.
    /// </summary>
    public static LoadedGraph Load(Machine machine, string path, ReadOptions options, double navigation)
    {
        options = options with { Weights = IsWeighted(navigation) ? WeightUse.Require : WeightUse.Ignore };
        using var file = InputFile.Open(machine.World, path, options.Encoding);
        var reading = new Reading(machine, file, options);
        Contents contents = Read(reading, navigation);
        if (contents.Labels.Pages == 0)
            throw new InputException($"{path}: found no pages, expected a crawl that has fetched some");
        LoadedGraph loaded = GraphLoader.From(machine, contents, options, Format.Name);
        return loaded with { Notes = [.. reading.Notes, .. loaded.Notes] };
    }

    private static bool IsWeighted(double navigation) => navigation is > 0 and < 1;

    private static Contents Read(Reading reading, double? navigation) =>
        SerialReading.Read(reading, graph => Store.Read(reading.File.Name, store =>
            {
                var site = new Site(store);
                graph.Pages = site.Pages.Count;
                if (navigation is double weight)
                    AddDiscounted(site, graph, weight);
                else
                    AddAll(site, graph);
                return graph.TryName(site.Pages.Select(page => Encoding.UTF8.GetBytes(page.Url)));
            }));

    private static void AddAll(Site site, SerialReading graph)
    {
        foreach (SiteLink link in site.ReadLinks())
            graph.Link(link.Source, link.Target);
    }

    private static void AddDiscounted(Site site, SerialReading graph, double navigation)
    {
        foreach ((int source, int target, double weight) in site.WeightedLinks(navigation))
            graph.Link(source, target, IsWeighted(navigation) ? weight : null);
        int count = site.DistinctLinks().Count(link => link.IsNavigation);
        if (navigation < 1 && count > 0)
        {
            string fate = navigation == 0 ? "left out" : $"given the weight {navigation}";
            graph.Notes.Add($"navigation links {fate}: {count:N0}; {Navigation} 1 counts them in full");
        }
    }
}
