using PageRankMpi.Distribution;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Tables;

/// <summary>Reads a graph from rows, once their columns are chosen.</summary>
internal static class TableLinks
{
    /// <summary>Reads a table that is not plain text. The table is used up.</summary>
    public static Contents Read(Reading reading, Table unopened)
    {
        using Table table = unopened.Sampled();
        if (table.Note is { } note)
            reading.Notes.Add(note);
        TableSample sample = HeaderRow.Split(table.Sample, reading.Options);
        if (sample.HeaderNumber > 0)
            reading.Notes.Add(HeaderRow.Note(sample, "row", string.Join(", ", sample.Names!)));

        LinkPlan plan = LinkColumns.Choose(sample, reading.Options, firstTwoWillDo: sample.Width <= 3);
        bool weighted = reading.UseWeights(plan.Weight >= 0);
        return Read(reading, sample, plan, weighted, rows =>
            table.Scan(plan.Columns(weighted), sample.HeaderNumber, (thread, row) => rows[thread].Add(row))
        );
    }

    /// <param name="scan">Passes every row, of one file or of many, to the object of the thread that reads it.</param>
    public static Contents Read(
        Reading reading,
        TableSample sample,
        LinkPlan plan,
        bool weighted,
        Action<LinkRows[]> scan
    )
    {
        MisreadMarks.RefuseRule(sample);
        reading.Notes.AddRange(plan.Notes);
        return ListReading.Read(reading, weighted, parts =>
        {
            LinkRows[] rows = Array.ConvertAll(parts, part => new LinkRows(
                plan,
                part,
                reading.Options.Rules.Undirected
            ));
            scan(rows);
            Report(reading, plan, rows, parts);
            if (sample is { Names: null, Rows: [SampleRow first, _, _, ..] } && reading.Options.Header is null)
            {
                MisreadMarks.CheckFirstRow(reading, parts, first, plan);
                MisreadMarks.CheckCounts(reading, parts, sample);
            }
        });
    }

    private static void Report(Reading reading, LinkPlan plan, LinkRows[] rows, LabelledLinks[] parts)
    {
        ICommunicator world = reading.World;
        long marks = rows.Aggregate(0L, (all, own) => all | (long)own.Weights.Seen);
        WeightParser.RequireOneMeaning(reading.File.Name, (DecimalMarks)world.Reduce(marks, Reduction.BitwiseOr));

        if (world.Sum(rows.Sum(own => own.Filtered)) is > 0 and long filtered)
        {
            string conditions = string.Join(" and ", plan.Filters.Select(filter => filter.Description));
            if (!world.Any(parts.Any(part => part.List.Count > 0)))
            {
                throw new InputException(
                    $"{reading.File.Name}: found {filtered:N0} rows, expected at least one in which {conditions}"
                );
            }
            reading.Notes.Add($"rows left out: {filtered:N0}; in those that count, {conditions}");
        }

        if (world.Sum(rows.Sum(own => own.Undirected)) is > 0 and long undirected)
            reading.Notes.Add($"rows that say 'Undirected', and so count both ways: {undirected:N0}");
        if (world.Sum(rows.Sum(own => own.Respelled)) is > 0 and long respelled)
        {
            string how = plan.HasIntegerPages
                ? "numbers such as 7.0 that are read as integers"
                : "names that lose the apostrophe before a formula";
            reading.Notes.Add($"{how}: {respelled:N0}; {ReadSetting.AsTyped} keeps them as they are");
        }

        if (world.Sum(rows.Sum(own => own.DoubtfulComments)) is > 0 and long comments)
            NoteComments(reading, comments);
    }

    public static void NoteComments(Reading reading, long count)
    {
        if (reading.Options.Comments is null)
        {
            reading.Notes.Add(
                "lines that look like links but start with # or %, and are dropped as comments: "
                    + $"{count:N0}; {ReadSetting.Comments} no keeps them"
            );
        }
    }
}
