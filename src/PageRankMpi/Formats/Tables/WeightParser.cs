using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>The marks seen in a column of numbers.</summary>
[Flags]
internal enum DecimalMarks
{
    None = 0,
    Point = 1,
    Comma = 2,

    /// <summary>As in 1.200, which may be twelve hundred.</summary>
    PointOrThousands = 4,
    CommaOrThousands = 8,
}

/// <summary>Reads a column of weights, and refuses those whose mark may be meant for thousands.</summary>
/// <param name="known">The marks in the sample.</param>
/// <param name="semicolons">Whether semicolons separate the fields, which shows that a comma marks decimals.</param>
internal sealed class WeightParser(DecimalMarks known, bool semicolons)
{
    private const DecimalMarks AnyComma = DecimalMarks.Comma | DecimalMarks.CommaOrThousands;

    public DecimalMarks Seen { get; private set; }

    public static DecimalMarks MarksOf(IEnumerable<string> cells) =>
        cells
            .Where(TextSample.IsNumber)
            .Aggregate(DecimalMarks.None, (marks, cell) => marks | MarkOf(Encoding.UTF8.GetBytes(cell)));

    /// <summary>Refuses a file whose weights, taken together, leave the meaning of a mark in doubt.</summary>
    public static void RequireOneMeaning(string file, DecimalMarks seen)
    {
        if (IsInDoubt(seen, seen))
        {
            throw new InputException(
                $"{file}: found weights with points and with commas, one of which may mark thousands; "
                    + "expected one decimal mark and no other"
            );
        }
    }

    /// <summary>A cell's number, or NaN if it holds none.</summary>
    public double Parse(Row row, int column)
    {
        ReadOnlySpan<byte> text = row[column];
        if (!Fields.TryNumber(text, out double weight))
            return double.NaN;
        DecimalMarks mark = MarkOf(text);
        Seen |= mark;
        if (mark == DecimalMarks.CommaOrThousands && !semicolons)
        {
            throw row.Fault(
                $"found {Printable.Quote(text)}, whose comma may mark decimals or thousands, "
                    + "expected a decimal point, or semicolons between the fields"
            );
        }
        if (IsInDoubt(mark, known))
        {
            throw row.Fault(
                $"found {Printable.Quote(text)} among weights with another decimal mark, "
                    + "so that its own may mark thousands; expected one decimal mark and no other"
            );
        }
        return weight;
    }

    private static bool IsInDoubt(DecimalMarks marks, DecimalMarks others) =>
        (marks.HasFlag(DecimalMarks.PointOrThousands) && (others & AnyComma) != 0)
        || (marks.HasFlag(DecimalMarks.CommaOrThousands) && others.HasFlag(DecimalMarks.Point));

    private static DecimalMarks MarkOf(ReadOnlySpan<byte> number)
    {
        int at = number.IndexOfAny((byte)'.', (byte)',');
        if (at < 0)
            return DecimalMarks.None;
        bool mayBeThousands =
            at is >= 1 and <= 3 && number.Length == at + 4 && number[0] != '0' && !number.ContainsAny("eE"u8);
        if (number[at] == '.')
            return mayBeThousands ? DecimalMarks.PointOrThousands : DecimalMarks.Point;
        return mayBeThousands ? DecimalMarks.CommaOrThousands : DecimalMarks.Comma;
    }
}
