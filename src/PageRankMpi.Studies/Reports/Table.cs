using System.Globalization;
using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Scores;

namespace PageRankMpi.Studies.Reports;

/// <summary>Rows of text and numbers. A page shows three digits of a fraction, and the CSV file has them all.</summary>
/// <param name="name">Its file name, without the extension.</param>
internal sealed class Table(string name, params IEnumerable<string> columns)
{
    public string Name => name;

    public string[] Columns { get; } = [.. columns];

    public List<object?[]> Rows { get; } = [];

    /// <summary>A cell for people. A number that is missing, as after a failed run, is a dash.</summary>
    public static string Shown(object? cell) =>
        cell switch
        {
            null or double.NaN => "–",
            double number when double.IsInteger(number) || Math.Abs(number) >= 100 => $"{number:N0}",
            double number when Math.Abs(number) < 1e-3 => $"{number:0.0e+0}",
            double number => number.ToString(
                $"F{2 - (int)Math.Floor(Math.Log10(Math.Abs(number)))}",
                CultureInfo.InvariantCulture
            ),
            int or long => $"{cell:N0}",
            _ => $"{cell}",
        };

    public static string Counted(double count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public bool HasNumbers(int column) => Rows.Exists(row => row[column] is not (null or string));

    public void Add(params object?[] cells) => Rows.Add(cells);

    public void WriteCsv(Stream stream)
    {
        var text = new TextOutput(stream);
        foreach (object?[] row in Rows.Prepend([.. Columns]))
        {
            foreach ((int column, object? cell) in row.Index())
            {
                text.Add(column > 0 ? ","u8 : []);
                if (cell is string words)
                    LabelCell.AddCsv(text, Encoding.UTF8.GetBytes(words));
                else if (cell is not (null or double.NaN))
                    text.Add(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{cell}")));
            }

            text.Add('\n');
        }

        text.Flush();
    }
}
