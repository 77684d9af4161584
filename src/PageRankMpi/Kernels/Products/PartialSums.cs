namespace PageRankMpi.Kernels.Products;

/// <summary>A matrix multiplied whole into a vector, for products that have more to do afterwards.</summary>
internal sealed unsafe class PartialSums
{
    private readonly Backend _backend;
    private readonly IRowSums _matrix;
    private readonly Vector _scratch;
    private readonly WindowLoop _loop;
    private readonly WindowJob _job;
    private double* _z;

    public PartialSums(Backend backend, IRowSums matrix, int rows)
    {
        _backend = backend;
        _matrix = matrix;
        _scratch = backend.New<double>((long)backend.Team.Size * IRowSums.Room);
        _loop = backend.Own(new WindowLoop(backend.Team, rows));
        _job = SumWindow;
        Sums = backend.New<double>(rows);
    }

    public Vector Sums { get; }

    public void Compute(Vector z)
    {
        _z = z.Pointer;
        _loop.Run(_job);
    }

    private void SumWindow(int window, int rows, int thread, Span<double> totals)
    {
        // MPI moves data only while it is being called.
        if (thread == 0)
            _backend.World.Poll();
        _matrix.Sum(_backend.Simd, window, _z, _scratch.Pointer + thread * IRowSums.Room);
        _scratch.Slice(thread * IRowSums.Room, rows).CopyTo(Sums.Slice((long)window * Simd.Window, rows));
    }
}
