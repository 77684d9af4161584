using System.Runtime.InteropServices;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Scores;

/// <summary>Reads <c>topic page [weight]</c> lines. Every rank gets all of them.</summary>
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
        OrderedDictionary<string, WeightedPages> topics = Read(graph.Machine.World, path);
        if (topics.Count is 0 or > MostTopics)
            throw new InputException($"{path}: found {topics.Count} topics, expected 1 to {MostTopics}");
        using var lookup = new PageLookup(graph);
        List<(int Row, int Topic, double Weight)> entries = [];
        foreach ((int topic, (string name, WeightedPages pages)) in topics.Index())
        {
            // A page may be listed any number of times, and the bound allows its sum one rounding.
            Dictionary<int, CompensatedSum> sums = [];
            int[] unknown = lookup.Match(pages, (row, weight) =>
                CollectionsMarshal.GetValueRefOrAddDefault(sums, row, out _).Add(weight)
            );
            if (unknown is [int first, ..])
            {
                throw InputException.AtLine(
                    path,
                    pages.Lines[first],
                    $"found {Printable.Quote(pages.Name(first))}, expected a page of the graph"
                );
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

    private static OrderedDictionary<string, WeightedPages> Read(ICommunicator world, string path)
    {
        using var file = InputFile.Open(world, path);
        byte[] own = [];
        world.OnRoot(() => file.Parsing(() => own = InputFile.ReadAll(file.Stream).ToArray()));
        ReadOnlySpan<byte> text = world.Concatenate<byte>(own);
        var fields = new Fields(TableLayout.SeparatorOf(new TextSample(file)));
        OrderedDictionary<string, WeightedPages> topics = [];
        long number = 0;
        foreach (Range range in text.Split((byte)(file.BareReturns ? '\r' : '\n')))
        {
            ReadOnlySpan<byte> line = text[range];
            number++;
            if (Comments.IsEmptyOrComment(line) || fields.Split(line) == 0)
                continue;
            if (fields.Count is not (2 or 3))
            {
                throw InputException.AtLine(
                    path,
                    number,
                    $"found {Printable.Quote(Fields.Trim(line))}, expected a topic, a page and perhaps a weight"
                );
            }
            if (
                topics.Count == 0
                && Ascii.EqualsIgnoreCase(fields.Get(line, 0), "topic"u8)
                && Ascii.EqualsIgnoreCase(fields.Get(line, 1), "page"u8)
            )
            {
                continue;
            }
            double weight = 1;
            if (fields.Count == 3 && !(Fields.TryNumber(fields.Get(line, 2), out weight) && Reading.IsWeight(weight)))
            {
                throw InputException.AtLine(
                    path,
                    number,
                    $"found {Printable.Quote(fields.Get(line, 2))}, {Reading.ExpectedWeight}"
                );
            }
            string topic = Encoding.UTF8.GetString(fields.Get(line, 0));
            topics.TryAdd(topic, new WeightedPages());
            topics[topic].Add(fields.Get(line, 1), weight, number);
        }

        return topics;
    }
}
