using System.Collections;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi;

/// <summary>
/// What the caller calls this rank's rows, and the way back. It holds no native memory, so that results can outlive
/// their graph.
/// </summary>
internal abstract class PageIndex<TPage> : IReadOnlyList<TPage>
    where TPage : notnull
{
    public abstract int Count { get; }

    public abstract TPage this[int row] { get; }

    /// <summary>The row of a page, or -1 if this rank does not have it.</summary>
    public abstract int RowOf(TPage page);

    /// <summary>The row of a page whose score is looked up.</summary>
    public int RowOfKey(TPage page) =>
        RowOf(page) is >= 0 and int row ? row : throw new KeyNotFoundException(Unknown(page));

    /// <summary>The pages of all ranks' rows, each with its number, the highest first. Every rank calls it.</summary>
    public (TPage Page, double Value)[] Gather(ICommunicator world, IReadOnlyList<(int Row, double Value)> own)
    {
        TPage[] pages = Concatenate(world, [.. own.Select(entry => this[entry.Row])]);
        double[] values = world.Concatenate<double>([.. own.Select(entry => entry.Value)]);
        return [.. pages.Zip(values).OrderByDescending(entry => entry.Second)];
    }

    public static string Unknown(TPage page) => $"found {Printable.Quote($"{page}")}, expected a page of the graph";

    public IEnumerator<TPage> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>All ranks' pages, rank after rank. Pages of any type exist only on a single rank.</summary>
    protected virtual TPage[] Concatenate(ICommunicator world, TPage[] own) => own;

    protected int Checked(int row) =>
        (uint)row < (uint)Count ? row : throw new ArgumentOutOfRangeException(nameof(row));
}

/// <summary>Consecutive integers.</summary>
internal sealed class NumberedPages(int first, int count) : PageIndex<int>
{
    public override int Count => count;

    public override int this[int row] => first + Checked(row);

    public override int RowOf(int page) => page >= first && page - first < count ? page - first : -1;

    protected override int[] Concatenate(ICommunicator world, int[] own) => world.Concatenate<int>(own);
}

/// <summary>The names in a file. Consecutive integers take no memory.</summary>
internal sealed class NamedPages : PageIndex<string>
{
    private readonly long _first;
    private readonly FixedPages<string>? _names;

    public NamedPages(Graph graph)
    {
        Count = graph.Rows;

        if (graph.Labels is NumberedLabels numbered)
            _first = numbered.FirstOwn;
        else
            _names = new([.. Enumerable.Range(0, Count).Select(graph.Labels.NameOf)]);
    }

    public override int Count { get; }

    public override string this[int row] =>
        _names?[Checked(row)] ?? (_first + Checked(row)).ToString(CultureInfo.InvariantCulture);

    public override int RowOf(string page)
    {
        if (_names is not null)
            return _names.RowOf(page);
        long number = NameOrder.AsInteger(Encoding.UTF8.GetBytes(page));
        return number >= 0 && number >= _first && number - _first < Count ? (int)(number - _first) : -1;
    }

    protected override string[] Concatenate(ICommunicator world, string[] own)
    {
        int[] lengths = world.Concatenate<int>([.. own.Select(name => name.Length)]);
        ReadOnlySpan<char> rest = world.Concatenate<char>(string.Concat(own));
        string[] all = new string[lengths.Length];
        for (int name = 0; name < all.Length; name++)
        {
            all[name] = new string(rest[..lengths[name]]);
            rest = rest[lengths[name]..];
        }

        return all;
    }
}

/// <summary>A finished list of pages. The way back is built when it is first needed.</summary>
internal sealed class FixedPages<TPage>(TPage[] pages) : PageIndex<TPage>
    where TPage : notnull
{
    private readonly Lazy<Dictionary<TPage, int>> _rows = new(() =>
    {
        Dictionary<TPage, int> rows = new(pages.Length);
        for (int row = 0; row < pages.Length; row++)
            rows.TryAdd(pages[row], row);
        return rows;
    });

    public override int Count => pages.Length;

    public override TPage this[int row] => pages[Checked(row)];

    public override int RowOf(TPage page) => _rows.Value.GetValueOrDefault(page, -1);
}

/// <summary>Pages of any type, in the order in which they were first met.</summary>
internal sealed class ListedPages<TPage> : PageIndex<TPage>
    where TPage : notnull
{
    private readonly List<TPage> _pages = [];
    private readonly Dictionary<TPage, int> _rows = [];

    public override int Count => _pages.Count;

    public override TPage this[int row] => _pages[row];

    public override int RowOf(TPage page) => _rows.GetValueOrDefault(page, -1);

    /// <summary>The row of a page, which is added if it is new.</summary>
    public int Intern(TPage page)
    {
        ref int row = ref CollectionsMarshal.GetValueRefOrAddDefault(_rows, page, out bool known);
        if (!known)
        {
            row = _pages.Count;
            _pages.Add(page);
        }

        return row;
    }
}
