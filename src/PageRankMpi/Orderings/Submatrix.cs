using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Orderings;

/// <summary>A layout that holds some of a matrix's pages, in a new order. Every rank asks for it.</summary>
/// <param name="Rows">The old row for each new one.</param>
internal sealed record Submatrix(NativeArray<int> Rows, TransitionMatrix Matrix) : IHasLayouts, IDisposable
{
    public LayoutCache Layouts => Matrix.Layouts;

    /// <summary>All pages, permuted within each rank.</summary>
    public static Submatrix Permuted(ICommunicator world, TransitionMatrix matrix, OrderStep[] order) =>
        matrix.Layouts.Get((matrix, string.Join(',', order)), () =>
            Of(world, matrix, Ordering.Of(world, matrix.Links, order))
        );

    /// <summary>The pages that have links both in and out.</summary>
    public static Submatrix Core(ICommunicator world, TransitionMatrix matrix) =>
        matrix.Layouts.Get((matrix, nameof(Core)), () =>
        {
            var rows = new NativeArray<int>(0);
            for (int row = 0; row < matrix.Rows; row++)
            {
                if (!matrix.Csr.Row(row).IsEmpty && !matrix.Dangles(row))
                    rows.Add(row);
            }

            return Of(world, matrix, rows);
        });

    public void Dispose()
    {
        Rows.Dispose();
        Matrix.Dispose();
    }

    private static Submatrix Of(ICommunicator world, TransitionMatrix matrix, NativeArray<int> rows) =>
        new(rows, matrix.Submatrix(world, rows));
}
