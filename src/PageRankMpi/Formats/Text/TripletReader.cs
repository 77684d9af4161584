using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads <c>i j value</c> lines as MATLAB's spconvert does: the pages run from 1 to the largest index.</summary>
internal static class TripletReader
{
    public static Contents Read(Reading reading)
    {
        var matrix = new MatrixEntries(reading, RowBlock.MaxPages, values: true, reading.UseWeights(present: true));
        (long largest, long entries) = matrix.Read(skip: 0, TableLayout.SeparatorOf(new TextSample(reading.File)));
        return new Contents(new NumberedLabels(reading.CheckDeclaredPages(largest, entries), 1)) { Lists = matrix.Lists };
    }
}
