using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>
/// GMRES, restarted every m steps. Givens rotations keep H triangular and give ‖r‖₂ at each step for free.
/// </summary>
internal sealed class Gmres : LinearSolver
{
    public const int DefaultRestart = 20;

    private readonly int _restart;
    private readonly KrylovBasis _basis;
    private readonly Hessenberg _h = new();
    private readonly double[] _cosines;
    private readonly double[] _sines;
    private readonly double[] _g;

    public Gmres(GoogleOperator g, ConvergenceMonitor monitor, IPreconditioner? preconditioner, int restart)
        : base(g, monitor, preconditioner)
    {
        _restart = KrylovBasis.Dimension(g.Space, restart);
        _basis = new KrylovBasis(g.Space, _restart);
        _cosines = new double[_restart];
        _sines = new double[_restart];
        _g = new double[_restart + 1];
    }

    protected override void Run(Vector y)
    {
        for (bool more = true; more; )
        {
            more = Cycle(y);
            if (more)
                TrueResidual(y);
        }
    }

    private bool Cycle(Vector y)
    {
        Span<double> start = stackalloc double[3];
        Space.Reduce([Measure.Dot(R, R), Measure.L1(R), Measure.Sum(y)], start);
        _basis[0].CopyFrom(R);
        _g[0] = _basis.Norm(0) = Math.Sqrt(start[0]);
        if (!Usable(start[0]))
            return false;

        _h.Clear();
        bool more = true;
        bool invariant = false;
        for (int k = 0; k < _restart && more && !invariant; k++)
        {
            double unit = 1 / _basis.Norm(k);
            G.Spread(Precondition(_basis[k], R));
            G.Multiply(_basis[k + 1], a: -G.Alpha * unit, b: unit); // A M⁻¹ qₖ
            Span<double> h = _h.AddColumn();
            double size = _basis.Orthogonalise(k + 1, h);
            h[k + 1] = _basis.Norm(k + 1) = Math.Sqrt(Space.Reduce(Measure.Dot(_basis[k + 1], _basis[k + 1])));
            invariant = !(h[k + 1] > KrylovBasis.Breakdown * size);
            Rotate(k, h);

            // The ratio of the L1 norm to the 2-norm is taken from the start of the cycle.
            more = GoesOn(Math.Abs(_g[k + 1]) * start[1] / _basis.Norm(0), start[2]);
        }

        for (int row = _h.Columns - 1; row >= 0; row--)
        {
            for (int column = row + 1; column < _h.Columns; column++)
                _g[row] -= _h[row, column] * _g[column];
            _g[row] /= _h[row, row];
        }

        _basis.Expand(R, _g.AsSpan(0, _h.Columns));
        Space.Combine(y, [1, 1], [y, Precondition(R, R)]); // y += M⁻¹ Q g
        return more;
    }

    private void Rotate(int k, Span<double> h)
    {
        for (int j = 0; j < k; j++)
        {
            double upper = h[j];
            h[j] = _cosines[j] * upper + _sines[j] * h[j + 1];
            h[j + 1] = _cosines[j] * h[j + 1] - _sines[j] * upper;
        }

        double length = double.Hypot(h[k], h[k + 1]);
        _cosines[k] = h[k] / length;
        _sines[k] = h[k + 1] / length;
        h[k] = length;
        _g[k + 1] = -_sines[k] * _g[k];
        _g[k] *= _cosines[k];
    }
}
