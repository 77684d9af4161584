using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Scores;

/// <summary>
/// Where scores go: a file in the format of its extension, or, if the path ends in a slash, a folder of TSV parts.
/// Every rank calls all of it.
/// </summary>
internal sealed class ScoreOutput
{
    private readonly ICommunicator _world;
    private readonly bool _inParts;
    private readonly string _extension;
    private OutputFile? _file;
    private OutputFolder? _folder;

    /// <summary>Checks that the path can be written, so that a fault shows before the work and not after it.</summary>
    /// <param name="severalColumns">Whether a page will have several scores, which only some formats take.</param>
    public ScoreOutput(ICommunicator world, string path, bool severalColumns = false)
    {
        _world = world;
        _inParts = Path.EndsInDirectorySeparator(path);
        _extension = _inParts ? ".tsv" : FileNames.Extension(path);
        if (severalColumns && _extension is ".json" or ".parquet" or ".npy")
        {
            throw new InputException(
                $"cannot write {path}: found {_extension}, expected .tsv or .csv for several scores a page"
            );
        }

        if (_inParts)
            world.OnRoot(() => _folder = new OutputFolder(path, _extension, IsEarlierPart));
        else
            world.OnRoot(() => _file = FileAt(path));
    }

    /// <summary>Told how many pages have been written, and of how many.</summary>
    public Action<long, long>? Progress { get; init; }

    private char Separator => _extension == ".csv" ? ',' : '\t';

    public void Write(Graph graph, Vector scores)
    {
        ScoreFormat format = _extension switch
        {
            ".json" => new JsonScores(),
            ".npy" => new NpyScores(graph.Pages, LongestLabel(graph)),
            ".parquet" => new PackedScores(),
            _ => new ScoreTable(Separator),
        };
        Write(graph, scores, format);
    }

    /// <summary>Writes several scores for each page, in the order of one of them.</summary>
    public void Write(Graph graph, Vector order, string[] names, Vector[] columns) =>
        Write(graph, order, new ScoreColumns(Separator, names, columns));

    private static OutputFile FileAt(string path) =>
        Directory.Exists(path)
            ? throw new InputException($"cannot write '{path}': it is a directory; '{path}/' would get parts")
            : new OutputFile(path);

    /// <summary>Parts of that name may also be somebody's data, which must not be replaced.</summary>
    private static bool IsEarlierPart(string path)
    {
        using Stream file = File.OpenRead(path);
        Span<byte> start = stackalloc byte[5];
        return start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)].SequenceEqual("page\t"u8);
    }

    private void Write(Graph graph, Vector order, ScoreFormat format)
    {
        using IBlockOutput output = Open();
        ScoreWriter.Write(graph, order, format, output, written => Progress?.Invoke(written, graph.Pages));
    }

    private IBlockOutput Open()
    {
        if (_inParts)
            return new PartFiles(_world, _folder);
        return _extension == ".parquet" ? new ParquetScores(_world, _file) : new SharedFile(_world, _file);
    }

    /// <summary>The most characters in a label, or 0 if the labels are consecutive integers.</summary>
    private int LongestLabel(Graph graph)
    {
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        long longest = 0;
        for (int row = 0; graph.Labels is not NumberedLabels && row < graph.Rows; row++)
            longest = Math.Max(longest, Encoding.UTF8.GetCharCount(graph.Labels.Of(row, scratch)));
        return (int)_world.Reduce(longest, Reduction.Max);
    }
}
