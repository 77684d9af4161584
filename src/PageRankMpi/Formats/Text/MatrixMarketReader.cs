using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads a square Matrix Market matrix, with row = source. Its entries are parsed in parallel.</summary>
internal static class MatrixMarketReader
{
    public static bool Recognises(TextSample sample) => Banner(sample) is not null;

    public static Contents Read(Reading reading)
    {
        var sample = new TextSample(reading.File);
        string name = reading.File.Name;
        if (
            Banner(sample)?.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            is not [
                _,
                "matrix",
                ("coordinate" or "array")
                and string storage,
                ("pattern" or "real" or "double" or "integer")
                and string field,
                ("general" or "symmetric")
                and string symmetry,
            ]
        )
        {
            throw InputException.AtLine(
                name,
                1,
                $"found {Printable.Quote(Banner(sample) ?? sample.Lines.FirstOrDefault()?.Text ?? "")}, "
                    + "expected %%MatrixMarket matrix, then coordinate or array; pattern, real or integer; "
                    + "and general or symmetric"
            );
        }

        if (storage == "array")
        {
            return SerialReading.Read(reading, graph =>
                ReadDense(new TokenReader(reading.File), graph, symmetry == "symmetric")
            );
        }
        if (
            sample.Lines is not [SampleLine size, ..]
            || size.Split() is not [string rows, string columns, string count]
            || rows != columns
            || !TextSample.IsInteger(rows)
            || !TextSample.IsInteger(count)
        )
        {
            throw InputException.AtLine(
                name,
                sample.Lines.FirstOrDefault()?.Number ?? 1,
                $"found {Printable.Quote(sample.Lines.FirstOrDefault()?.Text ?? "")}, expected the rows, "
                    + "as many columns, and the number of entries"
            );
        }

        var matrix = new MatrixEntries(
            reading,
            1,
            Math.Min(RowBlock.MaxPages, size.Integer(0)),
            values: field != "pattern",
            reading.UseWeights(field != "pattern")
        );
        long entries = matrix.Read(size.End).Entries;
        if (entries != size.Integer(2))
        {
            throw InputException.AtLine(
                name,
                size.Number,
                $"found {entries:N0} entries in the file, expected {size.Integer(2):N0} as this line says"
            );
        }
        return new Contents(new NumberedLabels(reading.CheckDeclaredPages(size.Integer(0), entries), 1))
        {
            Lists = matrix.Lists,
            Undirected = symmetry == "symmetric",
        };
    }

    private static string? Banner(TextSample sample) =>
        sample.Preamble.Find(line =>
            line.TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase)
        );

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
}
