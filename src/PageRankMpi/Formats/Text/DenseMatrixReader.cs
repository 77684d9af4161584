namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads a matrix with a line for each source. If both its rows and its columns have names, they are matched by name
/// and it need not be square, as a cross-tabulation of links is not.
/// </summary>
internal sealed class DenseMatrixReader(LineReader lines, DenseLayout layout, SerialReading graph, DeclaredNodes nodes)
{
    private readonly HashSet<int> _sources = [];
    private int _columns;

    private bool MatchesByName => layout.HasHeader && layout.HasLabels;

    public static Contents Read(Reading reading) => SerialReading.Read(reading, graph =>
        {
            var layout = DenseLayout.Of(new TextSample(reading.File), reading.Options.Separator);
            using var lines = new LineReader(reading.File, layout.Separator);
            using var nodes = new DeclaredNodes(reading.File.Name);
            new DenseMatrixReader(lines, layout, graph, nodes).Read();
        });

    private void Read()
    {
        if (layout.HasHeader && lines.Next())
        {
            for (int field = layout.HasCorner ? 1 : 0; field < lines.Count; field++, _columns++)
                nodes.Declare(lines[field], lines.Number);
        }

        int rows = 0;
        for (; lines.Next(); rows++)
            ReadRow(rows);
        if (!MatchesByName && rows != _columns)
            throw NotSquare();
        if (layout.HasHeader || layout.HasLabels)
            nodes.Finish(graph);
        else
            graph.Pages = rows;
        graph.Notes.Add($"in the matrix, row = source; {ReadSetting.Transpose} reverses that");
    }

    private void ReadRow(int row)
    {
        int first = layout.HasLabels ? 1 : 0;
        int entries = lines.Count - first;
        if (row == 0 && !layout.HasHeader)
            _columns = entries;
        if (MatchesByName ? entries > _columns : entries != _columns || row >= _columns)
            throw NotSquare();
        int source = layout.HasLabels ? nodes.Mention(lines[0], lines.Number) : row;
        if (!_sources.Add(source))
            throw lines.Unexpected("one row for each page", 0);
        for (int column = 0; column < entries; column++)
        {
            if (lines[first + column] is [] or [(byte)'0'])
                continue;
            if (lines.Real(first + column, "a finite number") is not 0 and double entry)
                graph.Link(source, column, entry, lines.Number);
        }
    }

    private InputException NotSquare() =>
        lines.Unexpected(
            $"a square matrix: {_columns} rows of {_columns} numbers; {ReadSetting.Format} edges reads a link a line"
        );
}
