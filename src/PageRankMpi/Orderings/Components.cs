using PageRankMpi.Graphs;

namespace PageRankMpi.Orderings;

/// <summary>The strongly connected components of a diagonal block, ordered so that links only run forward.</summary>
internal sealed class Components : IDisposable
{
    private readonly CsrMatrix _block;
    private readonly int _firstRow;

    /// <summary>
    /// Pearce's one-array form of Tarjan's search, with its own stack so that a chain of any length is safe.
    /// It walks links backwards, so a component is finished after all those that link to it.
    /// </summary>
    /// <param name="rows">How many rows are searched. Columns outside them are ignored.</param>
    /// <param name="leading">Flags on rows to start from. They and all that lead to them come first.</param>
    public Components(CsrMatrix block, int firstRow, int rows, ReadOnlySpan<bool> leading = default)
    {
        _block = block;
        _firstRow = firstRow;

        Of = new NativeArray<int>(rows);
        using var frames = new NativeArray<Frame>(rows);
        using var waiting = new NativeArray<int>(rows);
        for (int root = 0; root < leading.Length; root++)
        {
            if (leading[root] && Of[root] == 0)
                Search(root, frames.Span, waiting.Span);
        }

        Leading = Count;
        for (int root = 0; root < rows; root++)
        {
            if (Of[root] == 0)
                Search(root, frames.Span, waiting.Span);
        }

        foreach (ref int mark in Of.Span)
            mark = int.MaxValue - mark;
    }

    public int Count { get; private set; }

    /// <summary>How many of the components lead to a flagged row.</summary>
    public int Leading { get; }

    /// <summary>Each row's component.</summary>
    public NativeArray<int> Of { get; }

    /// <summary>
    /// The rows by component, in their own order within each, and where each component ends among them.
    /// </summary>
    public (NativeArray<int> Rows, NativeArray<int> Ends) Sorted()
    {
        NativeArray<int> next = Sizes();
        NativeArray<int> rows = new(Of.Length);
        for (int component = 0, start = 0; component < Count; component++)
        {
            int size = next[component];
            next[component] = start;
            start += size;
        }

        for (int row = 0; row < Of.Length; row++)
            rows[next[Of[row]]++] = _firstRow + row;
        return (rows, next);
    }

    public NativeArray<int> Sizes()
    {
        var sizes = new NativeArray<int>(Count);
        foreach (int component in Of.Span)
            sizes[component]++;
        return sizes;
    }

    public void Dispose() => Of.Dispose();

    /// <summary>
    /// A mark is 0 before a page is met, then the lowest visit number that it reaches, then its component counted down
    /// from the top.
    /// </summary>
    private void Search(int root, Span<Frame> frames, Span<int> waiting)
    {
        Span<int> marks = Of.Span;
        int visits = 1;
        int depth = 0;
        int waitingCount = 0;
        var frame = new Frame(root, marks[root] = visits, 0);
        while (true)
        {
            ReadOnlySpan<int> sources = _block.Row(_firstRow + frame.Page);
            int low = marks[frame.Page];
            int next = Scan(sources, frame.Next, _firstRow, marks, ref low);
            marks[frame.Page] = low;
            if (next < sources.Length)
            {
                frames[depth++] = frame with { Next = next };
                int page = sources[next] - _firstRow;
                frame = new Frame(page, marks[page] = ++visits, 0);
                continue;
            }

            if (low < frame.Visit)
            {
                waiting[waitingCount++] = frame.Page;
            }
            else
            {
                marks[frame.Page] = int.MaxValue - Count;
                for (visits--; waitingCount > 0 && marks[waiting[waitingCount - 1]] >= low; visits--)
                    marks[waiting[--waitingCount]] = int.MaxValue - Count;
                Count++;
            }

            if (depth == 0)
                return;
            frame = frames[--depth];
        }
    }

    /// <summary>Lowers <paramref name="low"/> over a row's sources, up to the first that has not been met.</summary>
    private static int Scan(ReadOnlySpan<int> sources, int next, int firstRow, ReadOnlySpan<int> marks, ref int low)
    {
        int lowest = low;
        for (; next < sources.Length; next++)
        {
            int page = sources[next] - firstRow;
            if ((uint)page >= (uint)marks.Length)
                continue;
            int gap = marks[page] - lowest;
            if (marks[page] == 0)
                break;
            lowest += gap & (gap >> 31);
        }

        low = lowest;
        return next;
    }

    private readonly record struct Frame(int Page, int Visit, int Next);
}
