using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;

namespace PageRankMpi.Formats.Text;

/// <summary>One thread's parser for the lines of an edge list.</summary>
internal sealed class EdgeLineParser(TableLayout layout, LinkRows rows)
{
    private readonly Fields _fields = new(layout.Separator, keepEmpty: layout.Header is not null, layout.Style);
    private readonly Cells _cells = new(3);
    private readonly byte[]? _weightKey = layout.WeightKey is { } key ? Encoding.UTF8.GetBytes(key) : null;
    private readonly bool _quoted = layout.Quoted;
    private readonly int _width = layout.Table.Width;
    private readonly byte[]? _repeatableHeader = layout.HeaderMayBeALink ? null : layout.Header?.Bytes;
    private readonly IntegerLines _integers = new(layout, rows.Links.List);

    public void Parse(ReadOnlySpan<byte> block)
    {
        bool hasFastPath = _integers.Applies;
        for (int at = 0; at < block.Length; )
        {
            if (hasFastPath && char.IsAsciiDigit((char)block[at]))
                at = _integers.Parse(block, at);
            if (at == block.Length)
                break;
            int length = _quoted ? Fields.RecordLength(block[at..], layout.Separator) : block[at..].IndexOf((byte)'\n');
            if (length < 0)
                throw new BlockException(at, Fields.UnclosedQuote);
            if (_weightKey is null)
                ParseLine(block.Slice(at, length), at);
            else
                ParseWithDictionary(block.Slice(at, length), at);
            at += length + 1;
        }
    }

    private void ParseLine(ReadOnlySpan<byte> line, int at)
    {
        if (SplitRow(line, at))
            rows.Add(new Row(line, _fields, at));
    }

    /// <summary>As in NetworkX, a link that has no weight weighs 1.</summary>
    private void ParseWithDictionary(ReadOnlySpan<byte> line, int at)
    {
        int start = AttributeDictionaries.Start(line, layout.Separator);
        if (!SplitRow(line[..start], at))
            return;
        ReadOnlySpan<byte> weight = rows.Links.List.Weights is null
            ? []
            : AttributeDictionaries.ValueOf(line[start..], _weightKey);
        _cells.Start(0);
        _cells.Set(0, _fields.Get(line, 0));
        _cells.Set(1, _fields.Get(line, 1));
        _cells.Set(2, weight.IsEmpty ? "1"u8 : weight);
        rows.Add(new Row(_cells, at));
    }

    /// <summary>Splits a line, and returns false if it is empty, a comment, or the header over again.</summary>
    private bool SplitRow(ReadOnlySpan<byte> line, int at)
    {
        int count = _fields.Split(line);
        if (count == 0 || (line[0] <= '%' && Comments.IsEmptyOrComment(line) && !IsMarkedRow(line, count)))
            return false;
        if (count < layout.FewestFields || count > layout.MostFields)
            throw new BlockException(at, WrongCount(line, count));
        return _repeatableHeader is not { } header
            || line.Length > header.Length + 4
            || !Fields.Trim(line.StartsWith("\uFEFF"u8) ? line[3..] : line).SequenceEqual(Fields.Trim(header));
    }

    /// <summary>Whether a line that starts with # or % is a row all the same. If it might be, it is counted.</summary>
    private bool IsMarkedRow(ReadOnlySpan<byte> line, int count)
    {
        bool hasShape = count >= layout.FewestFields && count <= _width && Comments.MayBeName(line);
        if (hasShape && layout.HasMarkedNames && (!layout.Plan.HasIntegerPages || layout.Plan.Source > 0))
            return true;
        if (hasShape && !layout.Plan.HasIntegerPages)
            rows.DoubtfulComments++;
        return false;
    }

    private string WrongCount(ReadOnlySpan<byte> line, int count)
    {
        string found = $"found {count} field{(count == 1 ? "" : "s")} in {Printable.Quote(Fields.Trim(line))}";
        if (layout.Table.Names is { } names)
            return $"{found}, expected {names.Length} as in the header";
        if (count < 2)
        {
            return $"{found}, expected a source and a target (for a page and all its targets on a line, "
                + $"use {ReadSetting.Format} adjacency)";
        }
        int expected = count < layout.FewestFields ? layout.FewestFields : layout.MostFields;
        return $"{found}, expected {expected} as on the first lines ({ReadSetting.Format} edges ignores further "
            + $"fields; {ReadSetting.Format} adjacency reads them as targets)";
    }
}
