using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>What edge and adjacency lists share: their pages are the labels met, and those of a vertex file.</summary>
internal static class ListReading
{
    public static Contents Read(Reading reading, bool weighted, Action<LabelledLinks[]> parse)
    {
        LabelledLinks[] parts =
        [
            .. Enumerable.Range(0, reading.Machine.Team.Size).Select(_ => new LabelledLinks(weighted)),
        ];
        NamesFile? names = null;
        try
        {
            parse(parts);
            if ((reading.Options.Vertices ?? Sibling(reading)) is { } vertices)
                VertexFile.Read(reading, vertices, parts);
            if (reading.Options.Names is not null)
                names = NamesFile.Read(reading, parts);
            if (reading.World.Any(parts.Any(part => part.SawLegacyText)))
                reading.Notes.Add(Reading.LegacyNote);
            bool hasNames = reading.World.Any(parts.Any(part => part.Table.Names.Count > 0));
            if (hasNames)
                MisreadMarks.CheckMissingValues(reading, parts);
            (Labels labels, NativeArray<PageId>? pages) = PageNumbering.Number(
                reading.World,
                parts,
                reading.Machine.Team,
                reading.Options.Origin
            );
            if (hasNames && labels is TextLabels text)
                MisreadMarks.CheckNames(reading, text.Names);
            return new Contents(labels)
            {
                Lists = Array.ConvertAll(parts, part => part.List),
                Names = names,
                Pages = pages,
            };
        }
        catch (InputException)
        {
            Array.ForEach(parts, part => part.Dispose());
            names?.Dispose();
            throw;
        }
    }

    /// <summary>Graphalytics keeps the pages of NAME.e in NAME.v.</summary>
    private static string? Sibling(Reading reading)
    {
        if (FileNames.Extension(reading.File.Name) != ".e")
            return null;
        string plain = FileNames.Uncompressed(reading.File.Name);
        string vertices = Path.ChangeExtension(plain, ".v");
        string found = reading.World.Broadcast(
            Array.Find([vertices + reading.File.Name[plain.Length..], vertices], File.Exists)
        );
        if (found.Length == 0)
            return null;
        reading.Notes.Add($"pages are also read from {found}");
        return found;
    }
}
