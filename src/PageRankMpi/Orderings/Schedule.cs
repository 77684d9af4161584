using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Orderings;

/// <summary>How a thread's rows are split into diagonal blocks that can be solved one after another.</summary>
internal enum Blocking
{
    Whole,

    /// <summary>The pages with links out, then each dangling page.</summary>
    Dangling,

    /// <summary>The finest cuts that leave the matrix, in its present order, block lower triangular.</summary>
    Lower,

    /// <summary>The same for block upper triangular, solved from the last block to the first.</summary>
    Upper,

    Components,
}

/// <summary>
/// The order in which a thread solves its rows. The core comes first: it holds every row that leads to
/// another thread or rank, and all threads sweep their cores together. Nothing outside the thread depends
/// on the blocks that follow, so each converges on its own, with no exchange.
/// </summary>
internal sealed class Schedule : IDisposable
{
    private readonly NativeArray<int> _rows;

    /// <summary>Where each block after the core ends. Past the last, each row is a block.</summary>
    private readonly NativeArray<int> _ends;

    private readonly int _core;
    private readonly int _firstBlock;

    /// <param name="reverse">Whether each block is swept from its last row to its first.</param>
    public Schedule(TransitionMatrix matrix, ThreadShares shares, int thread, Blocking blocking, bool reverse)
    {
        int first = shares.Rows.Starts[thread];
        int count = shares.Rows.Counts[thread];
        if (blocking == Blocking.Components)
        {
            using var components = new Components(matrix.Csr, first, count, shares.IsShared.Slice(first, count));
            (_rows, _ends) = components.Sorted();
            _firstBlock = components.Leading;
        }
        else
        {
            _rows = new NativeArray<int>(count);
            _ends = new NativeArray<int>(0);
            _firstBlock = blocking is Blocking.Lower or Blocking.Upper
                ? CutTriangular(matrix.Csr, shares, first, blocking == Blocking.Upper)
                : SplitOff(matrix, first, dangling: blocking == Blocking.Dangling);
        }

        _core = _firstBlock == 0 ? 0 : _ends[_firstBlock - 1];
        if (reverse == (blocking == Blocking.Upper))
            return;

        // The blocks keep their order, those of the core too, so that links between them still run with the sweep.
        for (int start = 0, block = 0; block < _ends.Length; start = _ends[block++])
            _rows.Slice(start, _ends[block] - start).Reverse();
    }

    public ReadOnlySpan<int> Core => _rows.Slice(0, _core);

    public int Blocks => (int)(_ends.Length - _firstBlock + _rows.Length - LastEnd);

    /// <summary>The rows of the core or of the largest block, whichever are more.</summary>
    public int LargestSweep
    {
        get
        {
            int largest = _core;
            for (int block = _firstBlock; block < _ends.Length; block++)
                largest = Math.Max(largest, _ends[block] - (block == 0 ? 0 : _ends[block - 1]));
            return largest;
        }
    }

    private int LastEnd => _ends.Length == 0 ? 0 : _ends[_ends.Length - 1];

    public ReadOnlySpan<int> Block(int index)
    {
        long block = (long)_firstBlock + index;
        if (block >= _ends.Length)
            return _rows.Slice(LastEnd + block - _ends.Length, 1);
        int start = block == 0 ? 0 : _ends[block - 1];
        return _rows.Slice(start, _ends[block] - start);
    }

    public void Dispose()
    {
        _rows.Dispose();
        _ends.Dispose();
    }

    private int SplitOff(TransitionMatrix matrix, int first, bool dangling)
    {
        Span<int> rows = _rows.Span;
        for (int i = 0; !dangling && i < rows.Length; i++)
            rows[i] = first + i;
        _ends.Add(
            dangling ? Renumbering.SplitOffDangling(matrix.Scale.Slice(first, rows.Length), rows, first) : rows.Length
        );
        return 1;
    }

    /// <summary>
    /// A block ends where no row so far has a source further on. Returns how many blocks the core takes.
    /// </summary>
    private int CutTriangular(CsrMatrix csr, ThreadShares shares, int first, bool upper)
    {
        int count = (int)_rows.Length;

        int reach = 0;
        int coreBlocks = 0;
        for (int i = 0; i < count; i++)
        {
            int row = _rows[i] = first + (upper ? count - 1 - i : i);
            foreach (int source in csr.Row(row))
            {
                if ((uint)(source - first) < (uint)count)
                    reach = Math.Max(reach, upper ? count - 1 - (source - first) : source - first);
            }

            coreBlocks = shares.IsShared[row] ? (int)_ends.Length + 1 : coreBlocks;
            if (reach <= i)
                _ends.Add(i + 1);
        }

        return coreBlocks;
    }
}
