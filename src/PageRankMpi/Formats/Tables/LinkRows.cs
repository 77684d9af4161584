using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Tables;

/// <summary>Turns the rows that one thread reads into links, and counts what the user must be told.</summary>
/// <param name="allUndirected">Whether every link is going to be doubled, so that none need be doubled here.</param>
internal sealed class LinkRows(LinkPlan plan, LabelledLinks links, bool allUndirected)
{
    private readonly bool _weighted = links.List.Weights is not null;

    public LabelledLinks Links { get; } = links;

    public WeightParser Weights { get; } = new(plan.Marks, plan.HasSemicolons);

    public long Filtered { get; private set; }

    public long Undirected { get; private set; }

    /// <summary>Names that were read otherwise than typed.</summary>
    public long Respelled { get; private set; }

    /// <summary>Lines that have the shape of a link, but were dropped as comments.</summary>
    public long DoubtfulComments { get; set; }

    public void Add(Row row)
    {
        foreach (RowFilter filter in plan.Filters)
        {
            if (!filter.Passes(row[filter.Column]))
            {
                Filtered++;
                return;
            }
        }

        double weight = _weighted ? Weight(row) : 1;
        int source = End(row, plan.Source);
        int target = End(row, plan.Target);
        Links.List.Add(source, target, weight);
        if (plan.Direction >= 0 && Ascii.EqualsIgnoreCase(row[plan.Direction], "undirected"u8))
        {
            Undirected++;
            if (source != target && !allUndirected)
                Links.List.Add(target, source, weight);
        }
    }

    private double Weight(Row row)
    {
        double weight = Weights.Parse(row, plan.Weight);
        if (Reading.IsWeight(weight))
            return weight;
        ReadOnlySpan<byte> text = row[plan.Weight];
        throw row.Fault($"found {(text.IsEmpty ? "no weight" : Printable.Quote(text))}, {Reading.ExpectedWeight}");
    }

    private int End(Row row, int column)
    {
        ReadOnlySpan<byte> typed = row[column];
        if (typed.IsEmpty || typed.Contains((byte)0))
            throw row.Fault($"found {Printable.Quote(typed)} in column {column + 1}, expected the name of a page");

        ReadOnlySpan<byte> name = typed;
        if (plan.HasIntegerPages && typed.Length > 2 && typed.ContainsAny((byte)'.', (byte)'+') && row.IsBare(column))
            name = WholeNumbers.Plain(typed);
        else if (typed[0] == '\'' && plan.HasDefusedNames)
            name = SpreadsheetText.Restored(typed);
        else
            return Links.End(typed);
        Respelled += name.SequenceEqual(typed) ? 0 : 1;
        return Links.End(name);
    }
}
