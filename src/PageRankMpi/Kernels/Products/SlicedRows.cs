using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>A sliced matrix whose pages keep their numbers. Each window's sums are put back in order.</summary>
internal sealed unsafe class SlicedRows : IRowSums, IDisposable
{
    private readonly SlicedMatrix _sliced;

    /// <summary>Where each row's sum is among its window's sorted sums.</summary>
    private readonly NativeArray<ushort> _places;

    /// <param name="discardRows">Whether to free the rows as they are copied.</param>
    public SlicedRows(CsrMatrix csr, Team team, ColumnMap columns, bool discardRows)
    {
        using var order = new NativeArray<int>(csr.Rows);
        for (int row = 0; row < csr.Rows; row++)
            order[row] = row;
        var plan = new SlicePlan(csr, order, team);
        _places = new NativeArray<ushort>(csr.Rows);
        for (int place = 0; place < csr.Rows; place++)
            _places[order[place]] = (ushort)(place % Simd.Window);
        _sliced = new SlicedMatrix(csr, plan, order, columns, team, discardRows);
    }

    /// <summary>The layout of a matrix for local vectors.</summary>
    public static SlicedRows Of(LinkMatrix matrix, Team team, bool replace) =>
        matrix.Layouts.Get(nameof(ColumnMap.Local), () => Build(matrix, team, replace, ColumnMap.Local(matrix.Halo)));

    /// <param name="replace">Whether it may take the place of the rows of a matrix that has been given away.</param>
    public static SlicedRows Build(LinkMatrix matrix, Team team, bool replace, ColumnMap columns)
    {
        var sliced = new SlicedRows(matrix.Csr, team, columns, discardRows: replace && matrix.IsGivenAway);
        if (replace)
            matrix.ReleaseIfGivenAway();
        return sliced;
    }

    public void Sum(Simd simd, int window, double* z, double* sums)
    {
        double* sorted = sums + Simd.Window;
        _sliced.Sum(simd, window, z, sorted);

        int rows = Simd.RowsOf(window, _sliced.Plan.Rows);
        ushort* places = _places.Pointer + (long)window * Simd.Window;
        for (nint row = 0; row < rows; row += 4)
        {
            sums[row] = sorted[places[row]];
            sums[row + 1] = sorted[places[row + 1]];
            sums[row + 2] = sorted[places[row + 2]];
            sums[row + 3] = sorted[places[row + 3]];
        }

        for (int row = rows; row % 8 != 0; row++)
            sums[row] = 0;
    }

    public void Dispose()
    {
        _sliced.Dispose();
        _places.Dispose();
    }
}
