using System.Runtime.InteropServices;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Scores;

/// <summary>Reads a table of topics, pages and perhaps weights. Every rank gets all of it.</summary>
internal static class TopicFile
{
    private const int MostTopics = 1024;

    /// <summary>
    /// The topics' names, and this rank's entries of their teleport vectors, each of which sums to 1 over the job.
    /// </summary>
    public static (List<string> Names, List<(int Row, int Topic, double Weight)> Entries) Teleports(
        Graph graph,
        string path
    )
    {
        using var lookup = new PageLookup(graph);
        OrderedDictionary<string, WeightedPages> topics = Read(graph.Machine, path, names =>
            PageWeightFile.ArePages(lookup, names)
        );
        if (topics.Count is 0 or > MostTopics)
            throw new InputException($"{path}: found {topics.Count} topics, expected 1 to {MostTopics}");
        List<(int Row, int Topic, double Weight)> entries = [];
        foreach ((int topic, (string name, WeightedPages pages)) in topics.Index())
        {
            // A page may be listed any number of times, and the bound allows its sum one rounding.
            Dictionary<int, CompensatedSum> sums = [];
            int[] unknown = PageWeightFile.Match(lookup, pages, (row, weight) =>
                CollectionsMarshal.GetValueRefOrAddDefault(sums, row, out _).Add(weight)
            );
            if (unknown is [int first, ..])
            {
                throw InputException.AtLine(path, pages.Lines[first], UnknownPage.Problem(graph, pages.Name(first)));
            }

            double total = CompensatedSum.Of(CollectionsMarshal.AsSpan(pages.Weights));
            if (total == 0)
            {
                throw new InputException(
                    $"{path}: found no weight above 0 for the topic {Printable.Quote(name)}, expected at least one"
                );
            }
            entries.AddRange(sums.Select(page => (page.Key, topic, page.Value.Value / total)));
        }

        return ([.. topics.Keys], entries);
    }

    private static OrderedDictionary<string, WeightedPages> Read(Machine machine, string path, PageTest arePages)
    {
        ICommunicator world = machine.World;
        using var file = InputFile.Open(world, path);
        using var table = Table.Open(machine, file);
        TopicColumns columns = ColumnsOf(table.Sample, arePages);
        var topicOfRow = new WeightedPages();
        var pages = new WeightedPages();
        world.OnRoot(() =>
        {
            var weights = new WeightColumn(table, columns.Sample, columns.Weight);
            int width = columns.Sample.Names?.Length ?? 3;
            foreach (
                Cells cells in table.Rows(
                    [columns.Topic, columns.Page, Math.Max(0, columns.Weight)],
                    columns.Sample.HeaderNumber
                )
            )
            {
                if (cells.MayBeComment && (columns.Sample.Names is null || cells.Count != width))
                    continue;
                if (
                    cells[columns.Topic].IsEmpty
                    || cells[columns.Page].IsEmpty
                    || (table is TextTable && cells.Count > width)
                )
                {
                    throw table.Fault(
                        cells.Number,
                        $"found {cells.Quote()}, expected a topic, a page and perhaps a weight"
                    );
                }
                double weight = columns.Weight < 0 || cells[columns.Weight].IsEmpty ? 1 : weights.Parse(cells);
                if (!Reading.IsWeight(weight))
                {
                    throw table.Fault(
                        cells.Number,
                        $"found {Printable.Quote(cells[columns.Weight])}, {Reading.ExpectedWeight}"
                    );
                }
                topicOfRow.Add(PageWeightFile.InUtf8(cells[columns.Topic]), 0, 0);
                pages.Add(PageWeightFile.InUtf8(cells[columns.Page]), weight, cells.Number);
            }

            weights.Finish();
        });
        return ByTopic(topicOfRow.Broadcast(world), pages.Broadcast(world));
    }

    private static OrderedDictionary<string, WeightedPages> ByTopic(WeightedPages topicOfRow, WeightedPages pages)
    {
        OrderedDictionary<string, WeightedPages> topics = [];
        for (int row = 0; row < pages.Count; row++)
        {
            string topic = Encoding.UTF8.GetString(Fields.Trim(topicOfRow.Name(row)));
            if (!topics.TryGetValue(topic, out WeightedPages? own))
                topics.Add(topic, own = new WeightedPages());
            own.Add(pages.Name(row), pages.Weights[row], pages.Lines[row]);
        }

        return topics;
    }

    /// <summary>
    /// With no header the columns are topic, page and weight. With one, the graph shows which has the pages.
    /// </summary>
    private static TopicColumns ColumnsOf(TableSample sample, PageTest arePages)
    {
        TableSample? table = PageColumn.UnderKnownHeader(sample, cells =>
            ColumnNames.TopicsIn(cells).Count > 0
            && cells.All(cell => cell.Length == 0 || ColumnNames.IsHeaderWord(cell))
        );
        if (table is null)
            return new TopicColumns(sample, Topic: 0, Page: 1, Weight: 2);

        List<int> others =
        [
            .. Enumerable.Range(0, table.Width).Where(column => !new ColumnProfile(table, column).IsRowNumber),
        ];
        int weight = ColumnNames.ScoresIn(table.Names!).FirstOrDefault(-1);
        others.Remove(weight);
        int topic = ColumnNames.TopicsIn(table.Names!).FirstOrDefault(others.FirstOrDefault(-1));
        others.Remove(topic);
        int page = PageColumn.Find(table, others, arePages).Column;
        others.Remove(page);
        List<int> numeric = weight < 0 ? others.FindAll(column => new ColumnProfile(table, column).IsNumeric) : [];
        if (page < 0 || numeric.Count > 1)
            throw table.Lacks("'topic', 'page' and perhaps 'weight'");
        return new TopicColumns(table, topic, page, numeric.FirstOrDefault(weight));
    }

    private sealed record TopicColumns(TableSample Sample, int Topic, int Page, int Weight);
}
