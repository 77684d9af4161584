using System.Runtime.InteropServices;
using System.Text.Unicode;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Scores;

/// <summary>Some pages by name, each with a weight and the line that gave it.</summary>
internal sealed class WeightedPages
{
    private List<byte> _bytes = [];
    private List<int> _ends = [];

    public List<double> Weights { get; private init; } = [];

    public List<long> Lines { get; private init; } = [];

    public int Count => _ends.Count;

    public static WeightedPages Of(IEnumerable<byte[]> names, IReadOnlyList<double>? weights = null)
    {
        var pages = new WeightedPages();
        foreach (byte[] name in names)
            pages.Add(name, weights?[pages.Count] ?? 1, 0);
        return pages;
    }

    public ReadOnlySpan<byte> Name(int index) =>
        CollectionsMarshal.AsSpan(_bytes)[(index == 0 ? 0 : _ends[index - 1]).._ends[index]];

    public void Add(ReadOnlySpan<byte> name, double weight, long line)
    {
        _bytes.AddRange(name);
        _ends.Add(_bytes.Count);
        Weights.Add(weight);
        Lines.Add(line);
    }

    /// <summary>Rank 0's pages, on every rank.</summary>
    public WeightedPages Broadcast(ICommunicator world) =>
        world.Size == 1
            ? this
            : new()
            {
                _bytes = [.. world.Concatenate<byte>([.. _bytes])],
                _ends = [.. world.Concatenate<int>([.. _ends])],
                Weights = [.. world.Concatenate<double>([.. Weights])],
                Lines = [.. world.Concatenate<long>([.. Lines])],
            };
}

/// <summary>
/// Reads <c>page weight</c> lines, such as a personalization or earlier scores. Every rank gets them, a batch at a
/// time.
/// </summary>
internal static class PageWeightFile
{
    public static IEnumerable<WeightedPages> Read(ICommunicator world, string path)
    {
        using var file = InputFile.Open(world, path);
        var sample = new TextSample(file);
        byte separator = TableLayout.SeparatorOf(sample);
        int header =
            sample.Lines is [SampleLine first, ..]
            && first.Split(separator) is [_, string column]
            && column.ToLowerInvariant() is "weight" or "score" or "value" or "pagerank" or "rank"
                ? first.Number
                : 0;

        using var block = new NativeArray<byte>(0);
        BlockReader? reader = world.Rank == 0 ? new BlockReader(file.Stream, long.MaxValue, file.BareReturns) : null;
        for (bool more = true; more; )
        {
            var batch = new WeightedPages();
            world.OnRoot(() =>
            {
                long before = reader!.Lines;
                try
                {
                    more = reader.Next(block);
                }
                catch (BlockException fault)
                {
                    throw InputException.AtLine(file.Name, before + 1, fault.Message);
                }

                Parse(file.Name, block.Span, before, new Fields(separator), header, batch);
            });
            more = world.Broadcast(more);
            yield return batch.Broadcast(world);
        }
    }

    private static void Parse(
        string file,
        ReadOnlySpan<byte> block,
        long number,
        Fields fields,
        int header,
        WeightedPages batch
    )
    {
        foreach (Range range in block.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = block[range];
            if (++number == header || Comments.IsEmptyOrComment(line) || fields.Split(line) == 0)
                continue;
            if (fields.Count != 2)
            {
                throw InputException.AtLine(
                    file,
                    number,
                    $"found {Printable.Quote(Fields.Trim(line))}, expected a page and a weight"
                );
            }
            if (
                !Fields.TryNumber(fields.Get(line, 1), out double weight)
                || weight is not (>= 0 and <= Reading.HeaviestWeight)
            )
            {
                throw InputException.AtLine(
                    file,
                    number,
                    $"found {Printable.Quote(fields.Get(line, 1))}, expected a weight from 0 to 1e250"
                );
            }
            ReadOnlySpan<byte> name = fields.Get(line, 0);
            batch.Add(Utf8.IsValid(name) ? name : LabelledLinks.FromLegacy(name), weight, number);
        }
    }
}
