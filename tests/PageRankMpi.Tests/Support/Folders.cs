using System.Text;

namespace PageRankMpi.Tests;

internal static class Folders
{
    /// <summary>A new folder with some text files. Those whose names end in .gz are compressed.</summary>
    public static string With(params (string Name, string Text)[] files)
    {
        string folder = Places.Fresh("parts");
        foreach ((string name, string text) in files)
        {
            string path = Path.Join(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            byte[] bytes = Encoding.UTF8.GetBytes(text);
            File.WriteAllBytes(path, Path.GetExtension(name) == ".gz" ? Places.Gzip(bytes) : bytes);
        }
        return folder;
    }

    /// <summary>A folder of part-0, part-1 and so on, from their texts with | between them.</summary>
    public static string OfParts(string texts, string extension = "") =>
        With([.. texts.Split('|').Select((text, part) => ($"part-{part}{extension}", text))]);
}
