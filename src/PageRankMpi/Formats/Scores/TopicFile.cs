using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Scores;

/// <summary>Reads <c>topic page [weight]</c> lines. Every rank gets all of them.</summary>
internal static class TopicFile
{
    public static OrderedDictionary<string, WeightedPages> Read(ICommunicator world, string path)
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
