using PageRankMpi.Formats.Tables;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Scores;

/// <summary>The weights of a table of pages, which rank 0 reads in order.</summary>
internal sealed class WeightColumn(Table table, TableSample sample, int column)
{
    private readonly WeightParser _parser = new(
        column < 0 ? DecimalMarks.None : WeightParser.MarksOf(sample.Column(column)),
        semicolons: table is TextTable { Separator: (byte)';' }
    );

    /// <summary>A row's weight, or NaN if it has none.</summary>
    public double Parse(Cells cells)
    {
        try
        {
            return _parser.Parse(new Row(cells), column);
        }
        catch (BlockException fault)
        {
            throw table.Fault(cells.Number, fault.Message);
        }
    }

    /// <summary>Checks what only all the weights together can show.</summary>
    public void Finish() => WeightParser.RequireOneMeaning(sample.File, _parser.Seen);
}
