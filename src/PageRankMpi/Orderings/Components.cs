using PageRankMpi.Graphs;

namespace PageRankMpi.Orderings;

/// <summary>The strongly connected components of a rank's diagonal block, ordered so that links only run forward.</summary>
internal sealed class Components : IDisposable
{
    /// <summary>
    /// Pearce's one-array form of Tarjan's search, with its own stack so that a chain of any length is safe.
    /// It walks links backwards, so a component is finished after all those that link to it.
    /// </summary>
    /// <param name="ownStart">The column that stands for the block's first row. Columns outside the block are ignored.</param>
    public Components(RowBlock block, int ownStart)
    {
        int rows = block.Rows;
        Of = new NativeArray<int>(rows);
        using var frames = new NativeArray<Frame>(rows);
        using var waiting = new NativeArray<int>(rows);

        // A mark is 0 before a page is met, then the lowest visit number it reaches, then its component counted down from the top.
        Span<int> marks = Of.Span;
        int visits = 0, waitingCount = 0;
        for (int root = 0; root < rows; root++)
        {
            if (marks[root] != 0)
                continue;
            int depth = 0;
            var frame = new Frame(root, marks[root] = ++visits, 0);
            while (true)
            {
                ReadOnlySpan<int> sources = block.Row(frame.Page);
                int low = marks[frame.Page], next = Scan(sources, frame.Next, ownStart, marks, ref low);
                marks[frame.Page] = low;
                if (next < sources.Length)
                {
                    frames[depth++] = frame with { Next = next };
                    int page = sources[next] - ownStart;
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
                    break;
                frame = frames[--depth];
            }
        }

        foreach (ref int mark in marks)
            mark = int.MaxValue - mark;
    }

    public int Count { get; }

    /// <summary>Each row's component.</summary>
    public NativeArray<int> Of { get; }

    public NativeArray<int> Sizes()
    {
        var sizes = new NativeArray<int>(Count);
        foreach (int component in Of.Span)
            sizes[component]++;
        return sizes;
    }

    public void Dispose() => Of.Dispose();

    /// <summary>Lowers <paramref name="low"/> over a row's sources, up to the first that has not been met.</summary>
    private static int Scan(ReadOnlySpan<int> sources, int next, int ownStart, ReadOnlySpan<int> marks, ref int low)
    {
        int lowest = low;
        for (; next < sources.Length; next++)
        {
            int page = sources[next] - ownStart;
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
