using System.Runtime.CompilerServices;

namespace PageRankMpi.Graphs;

/// <summary>A sparse matrix in compressed rows. Its arrays may be written only while it is being built.</summary>
internal sealed class CsrMatrix(NativeArray<long> offsets, NativeArray<int> columns, Vector? weights) : IDisposable
{
    /// <summary>An empty matrix, to be filled with <see cref="Add"/> and <see cref="EndRow"/>.</summary>
    public CsrMatrix(bool weighted)
        : this(new NativeArray<long>(1), new NativeArray<int>(0), weighted ? new Vector(0) : null) { }

    /// <summary>Where each row starts among the links, and then their number.</summary>
    public NativeArray<long> Offsets { get; } = offsets;

    public NativeArray<int> Columns { get; } = columns;

    /// <summary>One weight a link, or null where all links count alike.</summary>
    public Vector? Weights { get; } = weights;

    public int Rows => (int)Offsets.Length - 1;

    public long Links => Columns.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Row(int row) => Columns.Slice(Offsets[row], Offsets[row + 1] - Offsets[row]);

    public double WeightOf(long link) => Weights?[link] ?? 1;

    public void Add(int column, double weight)
    {
        Columns.Add(column);
        Weights?.Add(weight);
    }

    public void EndRow() => Offsets.Add(Columns.Length);

    /// <summary>The links whose columns pass a test, in the same rows.</summary>
    public CsrMatrix Where(Func<int, bool> keepsColumn)
    {
        var kept = new CsrMatrix(Weights is not null);
        for (int row = 0; row < Rows; row++)
        {
            for (long link = Offsets[row]; link < Offsets[row + 1]; link++)
            {
                if (keepsColumn(Columns[link]))
                    kept.Add(Columns[link], WeightOf(link));
            }

            kept.EndRow();
        }

        return kept;
    }

    /// <summary>Returns the memory of the first rows' links to the system, while they are being copied away.</summary>
    public void DiscardBefore(int row)
    {
        Columns.DiscardBefore(Offsets[row]);
        Weights?.DiscardBefore(Offsets[row]);
    }

    public void Dispose()
    {
        Offsets.Dispose();
        Columns.Dispose();
        Weights?.Dispose();
    }
}
