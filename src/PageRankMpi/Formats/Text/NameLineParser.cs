using System.Text.Unicode;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>One thread's parser for lines of an id, a tab and a name. Further columns are ignored.</summary>
/// <param name="names">Gets the names, each with a line feed, in the order of the ids.</param>
/// <param name="numbered">The pages, if the graph's file has declared them.</param>
internal sealed class NameLineParser(LabelledLinks links, SpillFile names, NumberedLabels? numbered) : IDisposable
{
    private readonly NativeArray<byte> _chunk = new(0);
    private bool _sawLegacyText;

    /// <summary>Every rank calls it.</summary>
    public static void Parse(
        Reading reading,
        InputFile file,
        LabelledLinks[] parts,
        SpillFile[] names,
        NumberedLabels? numbered
    )
    {
        if (file.Head.Contains((byte)0))
            throw new InputException($"{file.Name}: found binary data, expected lines of an id, a tab and a name");
        bool hasNumberedLinks = !reading.World.Any(parts.Any(part => part.Table.Names.Count > 0));
        SampleLine? header = HeaderOf(file, hasNumberedLinks);
        if (header is not null)
        {
            reading.Notes.Add(
                $"line {header.Number} of {file.Name}, {Printable.Quote(header.Text)}, is taken as a header"
            );
        }

        using var arena = new Arena();
        NameLineParser[] parsers =
        [
            .. parts.Select((part, thread) => arena.Own(new NameLineParser(part, names[thread], numbered))),
        ];
        var text = new ParallelText(reading.Machine, file, header?.End ?? 0)
        {
            BodyStartOfPart = part =>
                header is not null && part.Head.AsSpan().StartsWith(file.Head.AsSpan(0, header.End)) ? header.End : 0,
        };
        text.Parse((thread, block) => parsers[thread].Parse(block));
        if (reading.World.Any(parsers.Any(parser => parser._sawLegacyText)))
            reading.Notes.Add(Reading.LegacyNote);
    }

    public void Dispose() => _chunk.Dispose();

    /// <summary>A word above numbers is a header, and so is a usual name of a column above words.</summary>
    private static SampleLine? HeaderOf(InputFile file, bool hasNumberedLinks)
    {
        if (new TextSample(file).Lines is not [SampleLine first, ..])
            return null;
        string[] cells = first.Text.Split('\t');
        if (cells.Length < 2 || TextSample.IsNumber(cells[0]))
            return null;
        return hasNumberedLinks || cells.Take(2).All(ColumnNames.IsHeaderWord) ? first : null;
    }

    private void Parse(ReadOnlySpan<byte> block)
    {
        bool isUtf8 = Utf8.IsValid(block);
        if (block.IndexOf((byte)0) is >= 0 and int zero)
            throw new BlockException(zero, "found a zero byte, expected text");
        _chunk.Resize(0);
        for (int at = 0, length; at < block.Length; at += length + 1)
        {
            length = block[at..].IndexOf((byte)'\n');
            ReadOnlySpan<byte> line = block.Slice(at, length).TrimEnd((byte)'\r');
            if (line is not [>= (byte)'0', ..] && Comments.IsEmptyOrComment(line))
                continue;
            int tab = line.IndexOf((byte)'\t');
            ReadOnlySpan<byte> name = line[(tab + 1)..];
            if (name.IndexOf((byte)'\t') is >= 0 and int end)
                name = name[..end];
            if (tab <= 0 || name.IsEmpty)
                throw new BlockException(at, $"found {Printable.Quote(line)}, expected an id, a tab and a name");

            links.Named.Add(PageOf(line[..tab].Trim((byte)' '), at));
            bool isLegacy = !isUtf8 && !Utf8.IsValid(name);
            _sawLegacyText |= isLegacy;
            _chunk.AddRange(isLegacy ? LabelledLinks.FromLegacy(name) : name);
            _chunk.Add((byte)'\n');
        }
        names.Add(_chunk.Span);
    }

    private int PageOf(ReadOnlySpan<byte> id, int at)
    {
        if (numbered is null)
            return links.End(id);
        long page = NameOrder.AsInteger(id) - numbered.First;
        if (page >= 0 && page < numbered.Pages)
            return (int)page;
        long last = numbered.First + numbered.Pages - 1;
        throw new BlockException(at, $"found {Printable.Quote(id)}, expected a page from {numbered.First} to {last}");
    }
}
