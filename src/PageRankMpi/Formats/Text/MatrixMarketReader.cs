using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads a square Matrix Market matrix, with row = source. Its entries are parsed in parallel.</summary>
internal static class MatrixMarketReader
{
    private static readonly string[] NumberKinds = ["pattern", "real", "double", "integer", "unsigned-integer"];

    public static bool Recognises(TextSample sample) => Banner(sample) is not null;

    public static Contents Read(Reading reading)
    {
        var sample = new TextSample(reading.File);
        string[] banner = Banner(sample)?.ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
            ?? [];
        if (
            banner is not [_, "matrix", "coordinate" or "array", string field, "general" or "symmetric"]
            || !NumberKinds.Contains(field)
        )
        {
            throw InputException.AtLine(
                reading.File.Name,
                1,
                $"found {Printable.Quote(Banner(sample) ?? sample.Lines.FirstOrDefault()?.Text ?? "")}, "
                    + "expected %%MatrixMarket matrix, then coordinate or array; pattern, real or integer; "
                    + "and general or symmetric"
            );
        }

        bool symmetric = banner[4] == "symmetric";
        Contents contents =
            banner[2] == "array"
                ? SerialReading.Read(reading, graph => ReadDense(new TokenReader(reading.File), graph, symmetric))
                : ReadCoordinates(reading, hasValues: field != "pattern") with
                {
                    Undirected = symmetric,
                };
        return Named(reading, contents);
    }

    private static string? Banner(TextSample sample) =>
        sample.Preamble.Find(line =>
            line.TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase)
        );

    private static Contents ReadCoordinates(Reading reading, bool hasValues)
    {
        InputFile file = reading.File;

        // The size may stand under any amount of comments.
        var sample = new TextSample(file);
        while (!file.HeadIsAll && sample.Lines.All(line => line.End == file.Head.Length))
        {
            file.ExtendHead(reading.World);
            sample = new TextSample(file);
        }

        SampleLine? size = sample.Lines.FirstOrDefault();
        if (
            size?.Split() is not [string rows, string columns, string count]
            || rows != columns
            || !TextSample.IsInteger(rows)
            || !TextSample.IsInteger(count)
        )
        {
            throw InputException.AtLine(
                file.Name,
                size?.Number ?? 1,
                $"found {Printable.Quote(size?.Text ?? "")}, expected the rows, as many columns, "
                    + "and the number of entries"
            );
        }

        long pages = size.Integer(0);
        var matrix = new MatrixEntries(
            reading,
            1,
            Math.Min(RowBlock.MaxPages, pages),
            hasValues,
            reading.UseWeights(hasValues)
        );
        long entries = matrix.Read(size.End).Entries;
        if (entries != size.Integer(2))
        {
            throw InputException.AtLine(
                file.Name,
                size.Number,
                $"found {entries:N0} entries in the file, expected {size.Integer(2):N0} as this line says"
            );
        }

        return new Contents(new NumberedLabels(reading.CheckDeclaredPages(pages, entries), 1)) { Lists = matrix.Lists };
    }

    /// <summary>Column after column; of a symmetric matrix, the lower triangle.</summary>
    private static void ReadDense(TokenReader tokens, SerialReading graph, bool symmetric)
    {
        graph.Pages = tokens.Integer(0, RowBlock.MaxPages, "the number of rows");
        graph.FirstLabel = 1;
        graph.Undirected = symmetric;
        tokens.Integer(graph.Pages, graph.Pages, "as many columns as rows");
        for (int column = 0; column < graph.Pages; column++)
        {
            for (int row = symmetric ? column : 0; row < graph.Pages; row++)
            {
                if (!Fields.TryNumber(tokens.Next(), out double value) || !double.IsFinite(value))
                    throw tokens.Unexpected("a finite number");
                if (value != 0)
                    graph.Link(row, column, value, tokens.Line);
            }
        }

        if (!tokens.Next().IsEmpty)
            throw tokens.Unexpected("the end of the file");
    }

    /// <summary>
    /// Gives the pages the names that came with the matrix in an archive of the SuiteSparse collection.
    /// </summary>
    private static Contents Named(Reading reading, Contents contents)
    {
        if (!reading.World.Broadcast(reading.File.PageNames is not null))
            return contents;
        Labels labels = SerialReading.ReadLabels(reading, graph =>
        {
            (string file, ReadOnlyMemory<byte> text) = reading.File.PageNames!.Value;
            List<byte[]> names = [];
            ReadOnlySpan<byte> lines = text.Span.TrimEnd("\r\n"u8);
            graph.Pages = contents.Labels.Pages;
            graph.FirstLabel = 1;
            if (lines.Count((byte)'\n') + 1 != graph.Pages)
            {
                graph.Notes.Add($"{Printable.Of(file)} is left out, since it does not have a line for each page");
                return;
            }

            foreach (Range line in lines.Split((byte)'\n'))
                names.Add(Fields.Trim(lines[line]).ToArray());
            if (graph.TryName(names))
                graph.Notes.Add($"the pages are named by {Printable.Of(file)}");
        });
        return contents with { Labels = labels };
    }
}
