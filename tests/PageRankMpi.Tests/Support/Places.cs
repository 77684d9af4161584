using System.IO.Compression;
using System.Text;

namespace PageRankMpi.Tests.Support;

/// <summary>The checkout, the optional data beside it, and a scratch folder that lasts for the test run.</summary>
internal static class Places
{
    private static readonly Lazy<DirectoryInfo> Scratch = new(() => Directory.CreateTempSubdirectory("pagerank-tests"));
    private static int _folders;

    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string Sample(string name) => Path.Join(Root, "tests", "PageRankMpi.Tests", "Samples", name);

    /// <summary>A file of the public data set. Without it, the test is skipped and says so.</summary>
    public static string Data(string name)
    {
        string path = Path.GetFullPath(
            Path.Join(
                Environment.GetEnvironmentVariable("PAGERANK_DATA") ?? Path.Join(Root, "..", "shared", "data"),
                name
            )
        );
        if (!File.Exists(path))
            Assert.Ignore($"skipped: {name} is not in ../shared/data or $PAGERANK_DATA");
        return path;
    }

    /// <summary>A path in a folder of its own.</summary>
    public static string Fresh(string name) =>
        Path.Join(Scratch.Value.CreateSubdirectory($"{Interlocked.Increment(ref _folders)}").FullName, name);

    public static string Write(string text, string name = "graph.txt") => Write(Encoding.UTF8.GetBytes(text), name);

    public static string Write(byte[] bytes, string name = "graph.txt")
    {
        string path = Fresh(name);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    public static void Clean()
    {
        if (Scratch.IsValueCreated)
            Scratch.Value.Delete(recursive: true);
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Join(folder.FullName, "PageRankMpi.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
