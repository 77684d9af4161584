using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>Finds the rows of migrated pages by the numbers that they had as read.</summary>
internal sealed class OriginIndex : IDisposable
{
    private readonly NativeArray<ulong> _numbers;
    private readonly NativeArray<int> _rows;

    public OriginIndex(NativeArray<PageId> origins)
    {
        _numbers = new NativeArray<ulong>(origins.Length);
        _rows = new NativeArray<int>(origins.Length);
        for (int row = 0; row < origins.Length; row++)
        {
            _numbers[row] = (ulong)origins[row].Number;
            _rows[row] = row;
        }

        RadixSort.Sort(_numbers, _rows);
    }

    /// <summary>The row of a page, or -1 if it is not this rank's.</summary>
    public int RowOf(PageId origin) =>
        _numbers.Span.BinarySearch((ulong)origin.Number) is >= 0 and int place ? _rows[place] : -1;

    public void Dispose()
    {
        _numbers.Dispose();
        _rows.Dispose();
    }
}
