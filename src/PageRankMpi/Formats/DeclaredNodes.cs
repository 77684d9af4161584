using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats;

/// <summary>
/// The nodes of a format that declares them by id, perhaps with labels, and perhaps after an edge has used them.
/// </summary>
internal sealed class DeclaredNodes(string file) : IDisposable
{
    /// <summary>Stands for the text that a drawing shows on a node, where that is no attribute.</summary>
    public const string Caption = "drawn label";

    private static readonly string[] Attributes = ["label", "name", Caption];

    private readonly NameTable _ids = new();

    /// <summary>For each of the attributes, the pages that have it.</summary>
    private readonly Dictionary<int, byte[]>[] _labels =
    [
        [],
        [],
        [],
    ];

    /// <summary>The line that first used each node, or 0 once it is declared.</summary>
    private readonly List<long> _usedAt = [];

    public int Count => _usedAt.Count;

    /// <summary>The page with an id, or -1.</summary>
    public int Find(ReadOnlySpan<byte> id) => _ids.Find(id);

    public int Use(ReadOnlySpan<byte> id, long line)
    {
        if (id.IsEmpty)
            throw InputException.AtLine(file, line, "found an empty id, expected one that names a node");
        int page = _ids.Intern(id);
        if (page == Count)
            _usedAt.Add(line);
        return page;
    }

    /// <summary>For a format in which using a node declares it.</summary>
    public int Mention(ReadOnlySpan<byte> id, long line)
    {
        int page = Use(id, line);
        _usedAt[page] = 0;
        return page;
    }

    public int Declare(ReadOnlySpan<byte> id, long line, byte[]? label = null)
    {
        int page = Use(id, line);
        if (_usedAt[page] == 0)
        {
            throw InputException.AtLine(
                file,
                line,
                $"found the id {Printable.Quote(id)} a second time, expected a new one for each node"
            );
        }

        _usedAt[page] = 0;
        Label(page, "label", label);
        return page;
    }

    /// <summary>Keeps an attribute of a node, if it is one that could name it.</summary>
    public void Label(int page, string attribute, ReadOnlySpan<byte> text)
    {
        for (int kind = 0; kind < Attributes.Length && !text.IsEmpty; kind++)
        {
            if (attribute.Equals(Attributes[kind], StringComparison.OrdinalIgnoreCase))
                _labels[kind].TryAdd(page, text.ToArray());
        }
    }

    /// <summary>Names all pages by one attribute: the commonest that tells them apart.</summary>
    /// <param name="idsAreNames">Whether the format's ids are meant for people, unless they are mere numbers.</param>
    public void Finish(SerialReading graph, bool idsAreNames = false)
    {
        if (_usedAt.FindIndex(line => line > 0) is >= 0 and int stray)
        {
            throw InputException.AtLine(
                file,
                _usedAt[stray],
                $"found a link to {Printable.Quote(_ids.Names[stray])}, expected the id of a node in the file"
            );
        }

        graph.Pages = Count;
        IEnumerable<int> pages = Enumerable.Range(0, Count);
        bool keepIds = idsAreNames && pages.Any(page => NameOrder.AsInteger(_ids.Names[page]) < 0);
        int[] kinds =
        [
            .. Enumerable
                .Range(0, keepIds ? 0 : Attributes.Length)
                .Where(kind => _labels[kind].Count > 0)
                .OrderByDescending(kind => _labels[kind].Count),
        ];
        foreach (int kind in kinds)
        {
            IEnumerable<byte[]> names = pages.Select(page => _labels[kind].GetValueOrDefault(page) ?? Id(page));
            if (!graph.TryName(names, isLastChoice: kind == kinds[^1]))
                continue;
            if (kinds.Length > 1 || idsAreNames)
                graph.Notes.Add($"the pages are named by their '{Attributes[kind]}'");
            return;
        }

        graph.TryName(pages.Select(Id));
    }

    public void Dispose() => _ids.Dispose();

    private byte[] Id(int page) => _ids.Names[page].ToArray();
}
