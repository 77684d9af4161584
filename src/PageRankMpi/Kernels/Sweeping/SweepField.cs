using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>
/// The values that a rank's Gauss-Seidel sweeps read, in one buffer: first the exchange's slots, which hold what
/// is final or has been published, then a zero for padding, then each thread's block in the order of its sweep.
/// <para>
/// The system is (I − αPᵀ) y = n v, and the buffer holds z = y·unit. Without weights the unit is 1/out-degree, so a
/// row is a plain sum. With weights it is 1, and the sweep's copy of each weight is scaled in its place.
/// </para>
/// </summary>
internal sealed class SweepField : IDisposable
{
    private const int Gap = 16;

    private readonly Arena _arena = new();
    private readonly Team _team;
    private readonly ThreadShares _shares;

    public SweepField(Backend backend, PageRankProblem problem)
    {
        TransitionMatrix matrix = problem.Matrix;
        _team = backend.Team;
        Problem = problem;
        Exchange = backend.ExchangeFor(matrix.Halo);
        _shares = ThreadShares.Of(matrix.Links, _team);
        Zero = (uint)matrix.Halo.Columns + 8;
        Z = _arena.New<double>(WorkStart(Shares.Parts));
        Places = _arena.New<uint>(matrix.Rows);
        if (matrix.Csr.Weights is null)
            return;

        SlotScales = _arena.New<double>(matrix.Halo.Columns);
        matrix.Scale.Span.CopyTo(SlotScales.Slice(0, matrix.Rows));
        Exchange.UpdateGhosts(SlotScales);
    }

    public PageRankProblem Problem { get; }

    public Exchange Exchange { get; }

    public Ranges Shares => _shares.Rows;

    public Vector Z { get; }

    public uint Zero { get; }

    /// <summary>For a row in a block that is being swept, its index in <see cref="Z"/>; otherwise 0.</summary>
    public NativeArray<uint> Places { get; }

    /// <summary>Which rows another thread or rank reads.</summary>
    public NativeArray<bool> Shared => _shares.IsShared;

    /// <summary>With weights, the scale of each slot's page.</summary>
    public Vector? SlotScales { get; }

    public long WorkStart(int thread) => Zero + Gap * (thread + 1L) + Shares.Starts[thread];

    public void ForThreads(Action<int> job) => _shares.Run(_team, job);

    public void Dispose() => _arena.Dispose();
}
