using System.Runtime.InteropServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Scores;

/// <summary>Some pages by name, each with a weight and the line that gave it.</summary>
internal sealed class WeightedPages
{
    private List<byte> _bytes = [];
    private List<int> _ends = [];

    public List<double> Weights { get; private init; } = [];

    public List<long> Lines { get; private init; } = [];

    /// <summary>
    /// For each page, whether its line starts with # or %, and so is a comment unless there is such a page.
    /// </summary>
    public List<bool> MayBeComment { get; private init; } = [];

    public int Count => _ends.Count;

    public static WeightedPages Of(IEnumerable<byte[]> names, IReadOnlyList<double>? weights = null)
    {
        var pages = new WeightedPages();
        foreach (byte[] name in names)
            pages.Add(name, weights?[pages.Count] ?? 1, 0);
        return pages;
    }

    public ReadOnlySpan<byte> Name(int index) =>
        CollectionsMarshal.AsSpan(_bytes)[(index == 0 ? 0 : _ends[index - 1]).._ends[index]];

    public void Add(ReadOnlySpan<byte> name, double weight, long line, bool mayBeComment = false)
    {
        _bytes.AddRange(name);
        _ends.Add(_bytes.Count);
        Weights.Add(weight);
        Lines.Add(line);
        MayBeComment.Add(mayBeComment);
    }

    /// <summary>Rank 0's pages, on every rank.</summary>
    public WeightedPages Broadcast(ICommunicator world) =>
        world.Size == 1
            ? this
            : new()
            {
                _bytes = [.. world.Concatenate<byte>([.. _bytes])],
                _ends = [.. world.Concatenate<int>([.. _ends])],
                Weights = [.. world.Concatenate<double>([.. Weights])],
                Lines = [.. world.Concatenate<long>([.. Lines])],
                MayBeComment = [.. world.Concatenate<bool>([.. MayBeComment])],
            };
}
