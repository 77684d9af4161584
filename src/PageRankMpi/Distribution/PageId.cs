namespace PageRankMpi.Distribution;

/// <summary>
/// A page's number across the whole job. Within a rank a page goes by its row or column, which is a plain 32-bit
/// integer. Neither converts to the other by itself: a <see cref="Partition"/> or a <see cref="Halo"/> must be asked.
/// </summary>
internal readonly record struct PageId(long Number) : IComparable<PageId>
{
    public static PageId operator +(PageId page, int rows) => new(page.Number + rows);

    public static long operator -(PageId left, PageId right) => left.Number - right.Number;

    public int CompareTo(PageId other) => Number.CompareTo(other.Number);
}
