using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;

namespace PageRankMpi.Formats.Text;

/// <summary>Holds each part of an edge list to the layout that was chosen from the first.</summary>
internal sealed class PartAgreement(TableLayout layout, TextSample first, ReadOptions options)
{
    /// <summary>So many rows show what a column holds.</summary>
    private const int TellingRows = 2;

    /// <summary>
    /// Where the part's rows start. A part may repeat the header, as Spark's do, or go on without it, as those of
    /// split.
    /// </summary>
    public int BodyStart(InputFile part)
    {
        var sample = new TextSample(part);
        if (part.Name == first.Name)
            return layout.BodyStart;
        if (sample.Lines.Count == 0 || layout.WeightKey is not null)
            return 0;
        if (layout.Header is { } header && sample.Lines.Find(line => line.Number == header.Number) is { } same)
        {
            if (same.Split(layout.Separator, keepEmpty: true).SequenceEqual(header.Split(layout.Separator, true)))
                return same.End;
        }

        if (first.Lines.Count == 0 && first.MarkedLines.Count == 0)
        {
            throw new InputException(
                $"{first.Name}: found only comments at its start, expected links to tell the columns by"
            );
        }
        TableSample table = sample.AsTable(layout.Separator, keepEmpty: layout.Header is not null, layout.Style);
        bool mayHaveHeader = layout.Header is not null || first.Preamble is not [TextWriters.NoHeaderLine, ..];
        bool hasHeader = mayHaveHeader && HasOwnHeader(sample, table);
        if (hasHeader || !HasSameWidth(table) || !HasSameKinds(table))
        {
            SampleLine expected = layout.Header ?? first.Lines.Concat(first.MarkedLines).First();
            throw InputException.AtLine(
                part.Name,
                sample.Lines[0].Number,
                $"found {Printable.Quote(sample.Lines[0].Text)}, expected the columns of {first.Name}, "
                    + $"which starts with {Printable.Quote(expected.Text)}"
            );
        }
        return 0;
    }

    private bool HasOwnHeader(TextSample sample, TableSample table)
    {
        if (options.Header == true && layout.Header is not null && table.Rows is [SampleRow top, ..])
        {
            // The user's word, or the first two parts, say that parts have headers. Only numbers show that one has not.
            if (!top.Cells.Any(TextSample.IsNumber))
                return true;
        }
        if (layout.Header is null && layout.Table.Names is { } names)
        {
            if (TableLayout.CommentedNames(sample, layout.Separator, names.Length) is { } comment)
                return !comment.Split(layout.Separator).SequenceEqual(names);
        }
        ReadOptions unprompted = options with { Header = options.Header == false ? false : null, Columns = new() };
        return HeaderRow.Split(table, unprompted).Names is not null;
    }

    private bool HasSameWidth(TableSample table)
    {
        HashSet<int> widths = [.. layout.Table.Rows.Select(row => row.Cells.Length), layout.Table.Width];
        return table.Rows.Count == 0 || table.Rows.Exists(row => widths.Contains(row.Cells.Length));
    }

    /// <summary>A list of names among the links has as many columns as they have, but words in one of them.</summary>
    private bool HasSameKinds(TableSample table)
    {
        if (options.Format is not null || Math.Min(table.Rows.Count, layout.Table.Rows.Count) < TellingRows)
            return true;
        return !(HasOnlyNumbers(layout.Table) && ListsNames(table))
            && !(HasOnlyNumbers(table) && ListsNames(layout.Table));
    }

    private bool HasOnlyNumbers(TableSample table) =>
        table.Column(layout.Plan.Source).Concat(table.Column(layout.Plan.Target)).All(TextSample.IsNumber);

    private bool ListsNames(TableSample table) =>
        table.Column(layout.Plan.Source).All(TextSample.IsNumber)
        && !table.Column(layout.Plan.Target).Any(TextSample.IsNumber);
}
