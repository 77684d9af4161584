using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads <c>i j value</c> lines as MATLAB's spconvert does: the pages run from 1, or from 0 if that occurs, to the
/// largest index.
/// </summary>
internal static class TripletReader
{
    public static Contents Read(Reading reading)
    {
        var matrix = new MatrixEntries(
            reading,
            reading.Options.IndexBase ?? 0,
            RowBlock.MaxPages - 1,
            values: true,
            reading.UseWeights(present: true)
        );
        (long largest, long entries) = matrix.Read(skip: 0, TableLayout.SeparatorOf(new TextSample(reading.File)));
        int first = reading.Options.IndexBase ?? (reading.World.Any(matrix.SawZero) ? 0 : 1);
        foreach (LinkList list in first == 0 ? matrix.Lists : [])
        {
            for (long i = 0; i < list.Count; i++)
                list.Links[i] = new Link(list.Links[i].Source + 1, list.Links[i].Target + 1);
        }

        return new Contents(
            new NumberedLabels(entries == 0 ? 0 : reading.CheckDeclaredPages(largest + 1 - first, entries), first)
        )
        {
            Lists = matrix.Lists,
        };
    }
}
