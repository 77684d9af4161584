using System.Text;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Reads a MAT file: a square matrix, perhaps inside a structure as in the SuiteSparse collection, and a list of as
/// many names. Row = source, except for the G and U that Moler's <c>surfer</c> saves.
/// </summary>
internal static class MatReader
{
    private static readonly string[] ListWords = ["name", "label", "url", "page", "node", "vert"];
    private static readonly string[] ProseWords = ["note", "comment", "descr", "readme", "author", "info", "doc"];

    public static bool Recognises(InputFile file) =>
        file.Head.AsSpan().StartsWith("MATLAB "u8) && file.Head.Contains((byte)0);

    public static Contents Read(Reading reading) =>
        SerialReading.Read(reading, graph => reading.File.Parsing(() => Read(reading, graph)));

    private static void Read(Reading reading, SerialReading graph)
    {
        // The header ends in the version, and in two letters whose order shows that of the bytes.
        switch (reading.File.Head.Length >= Mat5File.HeaderBytes ? reading.File.Head[124..Mat5File.HeaderBytes] : [])
        {
            case [0, 1, (byte)'I', (byte)'M']:
                Use(Mat5File.Read(InputFile.ReadAll(reading.File.Stream)), reading, graph);
                break;
            case [0, 2, (byte)'I', (byte)'M']:
                Mat73File.Read(reading.File, variables => Use(variables, reading, graph));
                break;
            default:
                throw new InputException(
                    $"{reading.File.Name}: found another kind of MAT file, "
                        + "expected little-endian version 5 to 7.3. In MATLAB, save it with -v7"
                );
        }
    }

    private static void Use(MatVariables variables, Reading reading, SerialReading graph)
    {
        string[] wanted = reading.Options.Variable?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        MatMatrix matrix = ChooseMatrix(variables.Matrices, wanted.ElementAtOrDefault(0), reading.File.Name);
        List<MatTexts> lists = variables.Texts.FindAll(list => list.Count == matrix.Pages);
        bool surfer = matrix.Name == "G" && lists.Exists(list => list.Name == "U");
        MatTexts? names = ChooseNames(lists, wanted.ElementAtOrDefault(1), reading.File.Name);

        string shown = Printable.Of(matrix.Name);
        graph.Notes.Add(
            $"the links are {shown}, with {(surfer ? "column = source as surfer saves it" : "row = source")}; "
                + $"{ReadSetting.Transpose} reverses that"
        );
        graph.Pages = matrix.Pages;
        graph.FirstLabel = 1;
        matrix.AddLinks(graph, surfer);
        if (names is not null && graph.TryName(names.Read().Select(Encoding.UTF8.GetBytes)) && wanted.Length < 2)
        {
            graph.Notes.Add(
                $"the pages are named by {Printable.Of(names.Name)}; {ReadSetting.Variable} {shown},LIST takes "
                    + $"another list, and {shown},none takes none"
            );
        }
    }

    /// <summary>A dense matrix is taken unasked only from a file that has no sparse one.</summary>
    private static MatMatrix ChooseMatrix(List<MatMatrix> all, string? wanted, string file)
    {
        List<MatMatrix> likely = all.Exists(matrix => matrix.IsSparse) ? all.FindAll(matrix => matrix.IsSparse) : all;
        if (wanted is null && likely is [MatMatrix only])
            return only;
        if ((wanted is null ? likely : all).Find(matrix => matrix.Name == (wanted ?? "A")) is { } named)
            return named;
        if (all.Count == 0)
            throw new InputException($"{file}: found no real, square matrix, expected one");
        throw new InputException(
            $"{file}: found the matrices {Printable.Of(string.Join(", ", all.Select(matrix => matrix.Name)))}, "
                + $"expected one; {ReadSetting.Variable} chooses"
        );
    }

    /// <summary>A list that is called like names comes first. One that is called like prose is never taken.</summary>
    private static MatTexts? ChooseNames(List<MatTexts> lists, string? wanted, string file)
    {
        if (wanted is "" or "none")
            return null;
        if (wanted is not null)
        {
            return lists.Find(list => list.Name == wanted)
                ?? throw new InputException(
                    $"{file}: found no list {Printable.Quote(wanted)} with a name for each page, expected one"
                );
        }

        // A graph of one page would otherwise be named by any text at all.
        List<MatTexts> likely = lists.FindAll(list => list.Count > 1 && !IsCalled(list, ProseWords));
        return lists.Find(list => list.Name == "U")
            ?? likely.Find(list => IsCalled(list, ListWords))
            ?? likely.FirstOrDefault();
    }

    private static bool IsCalled(MatTexts list, string[] words) =>
        words.Any(word => list.Name.Contains(word, StringComparison.OrdinalIgnoreCase));
}
