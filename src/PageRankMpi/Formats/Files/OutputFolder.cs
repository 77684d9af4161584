using System.Text.RegularExpressions;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// A folder of parts that appears whole or not at all. The parts are written in a hidden folder. If the output is new,
/// that is renamed. An existing folder may hold other things or be a mount point, so there the parts are moved in one
/// by one, while <c>_SUCCESS</c> is absent.
/// </summary>
internal sealed partial class OutputFolder
{
    private const string Success = Unfinished.FolderLock;
    private const string InsideName = "parts";

    private readonly string _place;
    private readonly Func<string, bool> _isEarlierPart;

    /// <summary>Checks that the path can be written, so that a fault shows before the work and not after it.</summary>
    /// <param name="isEarlierPart">Whether a file with a part's name is an earlier output, and may be replaced.</param>
    public OutputFolder(string path, string extension, Func<string, bool> isEarlierPart)
    {
        Name = path;
        Extension = extension;
        _isEarlierPart = isEarlierPart;
        _place = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (File.Exists(_place))
            throw new InputException($"cannot write {path}: found a file, expected a folder");
        if (!Directory.Exists(Parent))
            throw new InputException($"cannot write {path}: there is no such directory as {Parent}");
        OutputFile.Guard(Name, () =>
        {
            _ = EarlierParts();
            Unfinished.DeleteAbandoned(Parent, Path.GetFileName(_place));
            Unfinished.DeleteAbandoned(_place, InsideName);
            string trial = NewStage();
            Unfinished.CreateFolder(trial).Dispose();
            Unfinished.Delete(trial);
        });
    }

    public string Name { get; }

    /// <summary>That of the parts.</summary>
    public string Extension { get; }

    private string Parent => Path.GetDirectoryName(_place) ?? _place;

    /// <summary>The name of a part. All have the same length, so their order as text is their order.</summary>
    public static string PartName(int part, int parts, string extension) =>
        $"part-{part.ToString($"D{Math.Max(5, $"{parts - 1}".Length)}", null)}{extension}";

    /// <summary>A path for the hidden folder, on the same file system as the output.</summary>
    public string NewStage() =>
        Directory.Exists(_place)
            ? Unfinished.PathIn(_place, InsideName)
            : Unfinished.PathIn(Parent, Path.GetFileName(_place));

    /// <summary>Puts the parts of a hidden folder in their place. The earlier parts end up in that folder.</summary>
    public void Replace(string stage)
    {
        if (!Directory.Exists(_place))
        {
            Directory.Move(stage, _place);
            return;
        }

        // Nothing is deleted yet, since renaming takes an instant and freeing gigabytes does not.
        string[] earlier = EarlierParts();
        string[] parts = Directory.GetFiles(stage, "part-*");
        File.Delete(Path.Join(_place, Success));
        foreach (string part in earlier)
            File.Move(part, Path.Join(stage, $"earlier-{Path.GetFileName(part)}"));
        foreach (string part in parts.Append(Path.Join(stage, Success)))
            File.Move(part, Path.Join(_place, Path.GetFileName(part)));
    }

    [GeneratedRegex(@"^part-\d{5,}(\..*)$")]
    private static partial Regex PartPattern();

    /// <summary>Any other part is refused, since a reader of the folder would take it for one of ours.</summary>
    private string[] EarlierParts()
    {
        string[] parts = Directory.Exists(_place) ? Directory.GetFiles(_place, "part-*") : [];
        foreach (string part in parts)
        {
            if (PartPattern().Match(Path.GetFileName(part)).Groups[1].Value != Extension || !_isEarlierPart(part))
            {
                throw new InputException(
                    $"cannot write {Name}: found {Printable.Of(Path.GetFileName(part))}, which is other data, "
                        + "expected a folder with no parts or with an earlier output"
                );
            }
        }

        return parts;
    }
}
