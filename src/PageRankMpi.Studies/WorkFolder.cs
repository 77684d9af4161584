using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Studies;

/// <summary>
/// The files that a study's runs read and write. A trial names them by these words, which hold no path, so that a study
/// can be moved.
/// </summary>
internal sealed class WorkFolder(Graph graph, string folder) : IDisposable
{
    public const string GraphFile = "graph.prg";
    public const string NumberedFile = "numbered.prg";
    public const string ScoresFile = "scores.tsv";

    private const string WebPrefix = "web-";
    private const string GraphSuffix = ".prg";

    private readonly HashSet<string> _used = [];

    /// <summary>
    /// The copies of the graph that the runs read. They stay, so that a recorded command can be run again.
    /// </summary>
    public static string[] GraphPaths(string folder) => [PathOf(folder, GraphFile), PathOf(folder, NumberedFile)];

    public static string WebFile(long pages) => $"{WebPrefix}{pages}{GraphSuffix}";

    /// <summary>
    /// The path for a word that names a file, and any other word as it is. A graph is written at first need.
    /// </summary>
    public string Prepared(string word)
    {
        bool isGraph = word.EndsWith(GraphSuffix, StringComparison.Ordinal);
        if (!isGraph && word != ScoresFile)
            return word;
        string path = PathOf(folder, word);
        if (isGraph && !_used.Contains(word))
            PrgWriter.Write(LinksOf(word), OutputFile.InOwnFolder(path));
        _used.Add(word);
        return path;
    }

    public void Dispose()
    {
        foreach (string file in _used.Where(file => file is not (GraphFile or NumberedFile)))
            File.Delete(PathOf(folder, file));
    }

    private static string PathOf(string folder, string file) => Path.GetFullPath(Path.Join(folder, "work", file));

    private IOutLinks LinksOf(string file) =>
        file switch
        {
            GraphFile => new StoredOutLinks(graph),
            NumberedFile => new StoredOutLinks(graph) { Labels = new NumberedLabels(graph.Pages, 0) },
            _ => Generator.Create(GeneratorKind.Web, int.Parse(file[WebPrefix.Length..^GraphSuffix.Length], null), 1),
        };
}
