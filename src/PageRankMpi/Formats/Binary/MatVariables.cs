using System.Text;

namespace PageRankMpi.Formats.Binary;

/// <summary>A real, square matrix of a MAT file, which is decoded only if it is chosen.</summary>
/// <param name="AddLinks">Passes its entries on as links. Its flag says whether the column is the source.</param>
internal sealed record MatMatrix(string Name, int Pages, bool IsSparse, Action<SerialReading, bool> AddLinks);

/// <summary>A cell array of texts, or the rows of a character matrix.</summary>
internal sealed record MatTexts(string Name, int Count, Func<IEnumerable<string>> Read);

/// <summary>The variables of a MAT file, and the fields of its structures, that could be links or names.</summary>
internal sealed class MatVariables
{
    public const int DeepestNesting = 16;

    public List<MatMatrix> Matrices { get; } = [];

    public List<MatTexts> Texts { get; } = [];

    public static void CheckDepth(int depth)
    {
        if (depth > DeepestNesting)
            throw new InvalidDataException($"variables are nested over {DeepestNesting} deep");
    }

    /// <summary>
    /// A character matrix is stored by columns, and padded with spaces. MATLAB counts an emoji as two characters and
    /// SciPy as one, which the matrix's size reveals.
    /// </summary>
    public static IEnumerable<string> RowsOf(string all, int rows, long columns)
    {
        if (rows == 1)
            return [all];
        int[] letters =
            all.Length == rows * columns
                ? [.. all.Select(unit => (int)unit)]
                : [.. all.EnumerateRunes().Select(rune => rune.Value)];
        return Enumerable.Range(0, rows).Select(Row);

        string Row(int row)
        {
            var text = new StringBuilder();
            for (int at = row; at < letters.Length; at += rows)
                text.Append(letters[at] > char.MaxValue ? char.ConvertFromUtf32(letters[at]) : $"{(char)letters[at]}");
            return text.ToString().TrimEnd(' ', '\0');
        }
    }
}
