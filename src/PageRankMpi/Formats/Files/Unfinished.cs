using System.IO.Hashing;
using System.Text;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// The hidden files and folders that outputs are written under. A process removes its own when it fails or is told to
/// stop. What a killed one leaves is removed by the next that writes the same output.
/// </summary>
internal static class Unfinished
{
    /// <summary>The file that the writer of an unfinished folder keeps open.</summary>
    public const string FolderLock = "_SUCCESS";

    /// <summary>Windows lets an open file be deleted, as it is on Ctrl-C, only if its openers allow that.</summary>
    public const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;

    private const int LongestStem = 40;
    private const string Suffix = ".part";

    private static readonly HashSet<string> Paths = [];
    private static readonly Lock Gate = new();
    private static bool _ending;

    /// <summary>A new hidden path in a folder, for an output of some name.</summary>
    public static string PathIn(string folder, string name) =>
        Path.Join(folder, $"{Prefix(name)}{Path.GetRandomFileName()}{Suffix}");

    /// <summary>Makes a file, and holds it open so that no other process takes it for abandoned.</summary>
    public static FileStream CreateFile(string path) => Create(path, () => Open(path));

    /// <summary>Makes a folder, and returns its <see cref="FolderLock"/>.</summary>
    public static FileStream CreateFolder(string path) =>
        Create(path, () => Open(Path.Join(Directory.CreateDirectory(path).FullName, FolderLock)));

    /// <summary>Removes a file or folder, if it is still there and can be removed.</summary>
    public static void Delete(string path)
    {
        Try(() =>
        {
            if (Directory.Exists(path))
                Directory.Delete(path, recursive: true);
            else
                File.Delete(path);
        });
        lock (Gate)
            Paths.Remove(path);
    }

    /// <summary>Removes this process's own when it is about to end, and lets no more be started.</summary>
    public static void DeleteAll()
    {
        lock (Gate)
        {
            _ending = true;
            Array.ForEach([.. Paths], Delete);
        }
    }

    /// <summary>Removes what earlier writers of an output left in a folder, unless they still hold it open.</summary>
    public static void DeleteAbandoned(string folder, string name)
    {
        int length = PathIn("", name).Length;
        string prefix = Prefix(name);
        Try(() =>
        {
            foreach (string path in Directory.GetFileSystemEntries(folder, $".*{Suffix}"))
            {
                string found = Path.GetFileName(path);
                if (found.Length == length && found.StartsWith(prefix, StringComparison.Ordinal) && !IsHeld(path))
                    Delete(path);
            }
        });
    }

    private static bool IsHeld(string path)
    {
        string held = Directory.Exists(path) ? Path.Join(path, FolderLock) : path;
        return File.Exists(held)
            && !Try(() => File.OpenHandle(held, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose());
    }

    /// <summary>A long name is cut to leave room for the rest, and then told from others by its hash.</summary>
    private static string Prefix(string name) =>
        name.Length <= LongestStem
            ? $".{name}."
            : $".{WholeLetters(name[..LongestStem])}{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(name)):x8}.";

    private static string WholeLetters(string cut) => char.IsHighSurrogate(cut[^1]) ? cut[..^1] : cut;

    private static FileStream Open(string path) =>
        new(path, FileMode.CreateNew, FileAccess.ReadWrite, Sharing, bufferSize: 0);

    private static FileStream Create(string path, Func<FileStream> create)
    {
        lock (Gate)
        {
            if (_ending)
                throw new IOException("the process was told to stop");
            FileStream file = create();
            Paths.Add(path);
            return file;
        }
    }

    private static bool Try(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            return false;
        }
    }
}
