using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>One thread's parser for the lines of an edge list.</summary>
internal sealed class EdgeLineParser(TableLayout layout, LabelledLinks links)
{
    private readonly Fields _fields = new(layout.Separator, keepEmpty: layout.Header is not null);
    private readonly bool _weighted = links.List.Weights is not null;
    private readonly bool _quoted = layout.Quoted;
    private readonly bool _pairs = layout is { Source: 0, Target: 1, FewestFields: 2 } && links.List.Weights is null;

    public void Parse(ReadOnlySpan<byte> block)
    {
        for (int at = 0; at < block.Length; )
        {
            if (_pairs && char.IsAsciiDigit((char)block[at]))
                at = IntegerPairs.Parse(block, at, layout.Separator, links.List.Links);
            if (at == block.Length)
                break;
            int length = _quoted ? Fields.RecordLength(block[at..], layout.Separator) : block[at..].IndexOf((byte)'\n');
            if (length < 0)
                throw new BlockException(at, "found a quote that is never closed, expected its closing quote");
            ParseLine(block.Slice(at, length), at);
            at += length + 1;
        }
    }

    private void ParseLine(ReadOnlySpan<byte> line, int at)
    {
        int count = _fields.Split(line);

        // Under the header of a CSV file, a full row that starts with # is a row.
        if (
            count == 0
            || (
                line[0] <= '%'
                && Comments.IsEmptyOrComment(line)
                && !(_quoted && layout.Header is not null && count == layout.MostFields && line[1] != ' ')
            )
        )
        {
            return;
        }
        if (count < layout.FewestFields || count > layout.MostFields)
            throw new BlockException(at, WrongCount(line, count));
        if (
            layout.Header is not null
            && line.Length <= layout.Header.Bytes.Length + 1
            && Fields.Trim(line).SequenceEqual(Fields.Trim(layout.Header.Bytes))
        )
        {
            return;
        }

        double weight = 1;
        if (_weighted)
        {
            ReadOnlySpan<byte> text = layout.Weight < count ? _fields.Get(line, layout.Weight) : [];
            if (!Fields.TryNumber(text, out weight) || !Reading.IsWeight(weight))
            {
                throw new BlockException(
                    at,
                    $"found {(text.IsEmpty ? "no weight" : Printable.Quote(text))}, {Reading.ExpectedWeight}"
                );
            }
            if (
                layout.Separator != ';'
                && text is [not (byte)'0', .., (byte)',', _, _, _] and { Length: <= 7 }
                && !text.ContainsAny("eE"u8)
            )
            {
                throw new BlockException(
                    at,
                    $"found {Printable.Quote(text)}, whose comma may mark decimals or thousands, "
                        + "expected a decimal point, or semicolons between the fields"
                );
            }
        }

        links.List.Add(End(line, layout.Source, at), End(line, layout.Target, at), weight);
    }

    private int End(ReadOnlySpan<byte> line, int column, int at)
    {
        ReadOnlySpan<byte> label = _fields.Get(line, column);
        if (label.IsEmpty || label.Contains((byte)0))
        {
            throw new BlockException(
                at,
                $"found {Printable.Quote(label)} in column {column + 1}, expected the name of a page"
            );
        }
        return links.End(label);
    }

    private string WrongCount(ReadOnlySpan<byte> line, int count)
    {
        string found = $"found {count} field{(count == 1 ? "" : "s")} in {Printable.Quote(Fields.Trim(line))}";
        if (layout.Header is not null)
            return $"{found}, expected {layout.MostFields} as in the header";
        return count < 2
            ? $"{found}, expected a source and a target (for a page and all its targets on a line, "
                + $"use {ReadSetting.Format} adjacency)"
            : $"{found}, expected {(count < layout.FewestFields ? layout.FewestFields : layout.MostFields)} "
                + "as on the first lines "
                + $"({ReadSetting.Format} edges ignores further fields; "
                + $"{ReadSetting.Format} adjacency reads them as targets)";
    }
}
