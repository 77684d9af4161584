using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats;

/// <summary>
/// The nodes of a format that declares them by id, perhaps with a label, and perhaps after an edge has used them.
/// </summary>
internal sealed class DeclaredNodes(string file) : IDisposable
{
    private readonly NameTable _ids = new();
    private readonly List<byte[]?> _labels = [];

    /// <summary>The line that first used each node, or 0 once it is declared.</summary>
    private readonly List<long> _usedAt = [];

    public int Use(ReadOnlySpan<byte> id, long line)
    {
        int page = _ids.Intern(id);
        if (page == _labels.Count)
        {
            _labels.Add(null);
            _usedAt.Add(line);
        }

        return page;
    }

    public int Declare(ReadOnlySpan<byte> id, long line, byte[]? label = null)
    {
        int page = Use(id, line);
        if (_usedAt[page] == 0 || id.IsEmpty)
        {
            throw InputException.AtLine(
                file,
                line,
                $"found the id {Printable.Quote(id)} {(id.IsEmpty ? "" : "a second time")}, "
                    + "expected a new one for each node"
            );
        }
        _usedAt[page] = 0;
        _labels[page] = label;
        return page;
    }

    public void Label(int page, byte[] label) => _labels[page] ??= label.Length > 0 ? label : null;

    public void Finish(SerialReading graph)
    {
        if (_usedAt.FindIndex(line => line > 0) is >= 0 and int stray)
        {
            throw InputException.AtLine(
                file,
                _usedAt[stray],
                $"found a link to {Printable.Quote(_ids.Names[stray])}, expected the id of a node in the file"
            );
        }
        graph.Pages = _labels.Count;
        if (!graph.TryName(_labels.Select((label, page) => label ?? _ids.Names[page].ToArray())))
            graph.TryName(_labels.Select((_, page) => _ids.Names[page].ToArray()));
    }

    public void Dispose() => _ids.Dispose();
}
