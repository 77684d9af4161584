using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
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
        try
        {
            parse(parts);
            if ((reading.Options.Vertices ?? Sibling(reading)) is { } vertices)
                ReadVertices(reading.Machine, vertices, parts);
            if (reading.World.Any(parts.Any(part => part.SawLegacyText)))
                reading.Notes.Add(Reading.LegacyNote);
            return new Contents(PageNumbering.Number(reading.World, parts))
            {
                Lists = Array.ConvertAll(parts, part => part.List),
            };
        }
        catch (InputException)
        {
            Array.ForEach(parts, part => part.Dispose());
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

    private static void ReadVertices(Machine machine, string path, LabelledLinks[] parts)
    {
        using var file = InputFile.Open(machine.World, path);
        new ParallelText(machine, file).Parse(
            (thread, block) =>
            {
                var fields = new Fields((byte)'\t', keepEmpty: true);
                foreach (Range range in block.Split((byte)'\n'))
                {
                    ReadOnlySpan<byte> line = Fields.Trim(block[range]);
                    if (Comments.IsEmptyOrComment(line))
                        continue;
                    if (fields.Split(line) != 1 || line.Contains((byte)0))
                    {
                        throw new BlockException(
                            range.Start.Value,
                            $"found {Printable.Quote(line)}, expected the name of one page"
                        );
                    }
                    parts[thread].Lone.Add(parts[thread].End(fields.Get(line, 0)));
                }
            }
        );
    }
}
