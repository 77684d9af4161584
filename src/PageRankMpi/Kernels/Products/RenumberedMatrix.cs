using System.Runtime.Intrinsics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// A layout in which each rank's pages have new numbers: their places in a sliced matrix. So a slice's eight rows are
/// eight neighbouring entries of every vector, and can be updated in place. Pages with links out, the live ones, come
/// first. Weights are stored as probabilities.
/// </summary>
internal sealed unsafe class RenumberedMatrix : ArrangedMatrix
{
    /// <summary>Every rank calls it.</summary>
    /// <param name="order">The old rows, the live ones first. It is taken over, and sorted within each window.</param>
    /// <param name="sweepers">The most threads that will sweep it.</param>
    /// <param name="replace">Whether it may take the place of the rows of a matrix that has been given away.</param>
    public RenumberedMatrix(
        Machine machine,
        TransitionMatrix matrix,
        NativeArray<int> order,
        int sweepers,
        bool replace
    )
        : base(matrix.Halo, matrix.LiveRows)
    {
        CsrMatrix csr = matrix.Csr;
        OldRows = Arena.Own(order);
        for (int place = LiveRows; place < matrix.Rows; place++)
            DanglingLinks += csr.Row(order[place]).Length;

        var plan = new SlicePlan(csr, order, machine.Team);
        Shares = ShareOut(window => plan.Starts[window], sweepers);
        ColumnMap local = ColumnMap.Local(matrix.Halo);

        Halo halo;
        using (var newColumns = new NativeArray<int>(local.Length))
        {
            newColumns[local.ZeroColumn] = local.ZeroColumn;
            halo = matrix.Halo.Renumbered(machine, order, newColumns);
            using Vector? scales = csr.Weights is null ? null : ScalesOfColumns(machine.World, matrix, local);
            ColumnMap map = local with
            {
                Length = OperandLength,
                Rewrite = window => Rewrite(window, newColumns.Pointer, scales),
            };
            bool discardRows = replace && matrix.Links.IsGivenAway;
            Sliced = Arena.Own(new SlicedMatrix(csr, plan, order, map, machine.Team, discardRows));
        }

        if (replace)
            matrix.Links.ReleaseIfGivenAway();
        LinkMatrix links = matrix.Links.WithoutRows(halo);
        Matrix = Arena.Own(new TransitionMatrix(links, NewScale(machine.Team, matrix), matrix.Leak?.Gather(order)));
    }

    public override NativeArray<int> OldRows { get; }

    public override TransitionMatrix Matrix { get; }

    public override Ranges Shares { get; }

    public SlicedMatrix Sliced { get; }

    public override IRowSums NewRowSums(Backend backend) => Sliced;

    public override WindowSweep NewSweep(Backend backend) =>
        (int _, int window, float* z, in SweepOperands operands) =>
        {
            Sliced.FetchFarReads(window, z);
            SliceSweep.Run(Sliced[window], z, operands);
        };

    private static Vector ScalesOfColumns(ICommunicator world, TransitionMatrix matrix, ColumnMap columns)
    {
        var scales = new Vector(columns.Length);
        matrix.Scale.Span.CopyTo(scales.Slice(0, matrix.Rows));
        using var exchange = new HaloExchange(world, matrix.Halo);
        exchange.UpdateGhosts(scales);
        return scales;
    }

    /// <summary>The entries after the live rows are never written, so they take no memory.</summary>
    private Vector NewScale(Team team, TransitionMatrix matrix)
    {
        var scale = new Vector(matrix.Rows);
        bool isInWeights = matrix.Links.IsWeighted;
        double* old = matrix.Scale.Pointer;
        int* rows = OldRows.Pointer;
        team.Divide(LiveRows, (start, end) =>
        {
            for (long row = start; row < end; row++)
                scale.Pointer[row] = isInWeights ? Math.Sign(old[rows[row]]) : old[rows[row]];
        });
        return scale;
    }

    private void Rewrite(SliceWindow window, int* newColumns, Vector? scales)
    {
        int* columns = window.Columns;
        for (long entry = 0; scales is not null && entry < window.Entries; entry++)
            window.Weights[entry] *= scales.Pointer[columns[entry]];
        for (int* end = columns + window.Entries; columns < end; columns += 4)
        {
            columns[0] = newColumns[columns[0]];
            columns[1] = newColumns[columns[1]];
            columns[2] = newColumns[columns[2]];
            columns[3] = newColumns[columns[3]];
        }

        if (window.First >= LiveRows)
            return;
        FindSelfLinks(window);
        if (Shares.Parts > 1)
            PointAtMirror(window.Columns, window.Entries, Shares.Owner(window.First / Simd.Window));
    }

    private void FindSelfLinks(in SliceWindow window)
    {
        long at = 0;
        int row = window.First;
        for (int i = 0; i < window.LongRows; i++, row++)
        {
            FindSelfLinks(window, at, window.Groups[i], Vector256.Create(row));
            at += 8L * window.Groups[i];
        }

        for (int length = SlicePlan.Depth; length > 0; length--)
        {
            for (int slice = 0; slice < window.Slices[length]; slice++, row += 8, at += 8 * length)
                FindSelfLinks(window, at, length, Vector256.CreateSequence(row, 1));
        }
    }

    /// <param name="rows">The row that each lane belongs to.</param>
    private void FindSelfLinks(in SliceWindow window, long at, int groups, Vector256<int> rows)
    {
        Vector256<int> found = default;
        for (int* group = window.Columns + at, end = group + 8L * groups; group < end; group += 8)
            found |= Vector256.Equals(Vector256.Load(group), rows);
        for (uint lanes = found.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
        {
            int lane = (int)uint.TrailingZeroCount(lanes);
            int row = rows[lane];
            double weight = 0;
            for (long entry = at + lane; entry < at + 8L * groups; entry += 8)
            {
                if (window.Columns[entry] == row)
                    weight += window.Weights == null ? 1 : window.Weights[entry];
            }

            // The padding of a last slice has lanes past the last row, whose number may be that of the zero column.
            if (row < LiveRows)
                SelfLinks[row] += (float)weight;
        }
    }
}
