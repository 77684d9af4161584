using PageRankMpi.Kernels;

namespace PageRankMpi.Solvers;

/// <summary>Van der Vorst's BiCGSTAB. An iteration is two products and three reductions.</summary>
internal sealed class BiCgStab(GoogleOperator g, ConvergenceMonitor monitor, IPreconditioner? preconditioner)
    : LinearSolver(g, monitor, preconditioner)
{
    private readonly Vector _shadow = g.Space.NewVector();
    private readonly Vector _p = g.Space.NewVector();
    private readonly Vector _q = g.Space.NewVector();
    private readonly Vector _t = g.Space.NewVector();
    private readonly Vector _pScratch = g.Space.NewVector();
    private readonly Vector _sScratch = g.Space.NewVector();

    protected override void Run(Vector y)
    {
        Span<double> sums = stackalloc double[3];
        Randomise(_shadow);
        _p.CopyFrom(R);
        for (double rho = Space.Reduce(Measure.Dot(_shadow, R)); Usable(rho); rho = sums[0])
        {
            Vector p = Precondition(_p, _pScratch);
            Multiply(p, _q); // q = A M⁻¹ p
            double sigma = Space.Reduce(Measure.Dot(_shadow, _q));
            double step = rho / sigma;
            if (!Usable(sigma))
                return;
            Space.Combine(R, [1, -step], [R, _q]); // s = r − step·q

            Vector s = Precondition(R, _sScratch);
            Multiply(s, _t); // t = A M⁻¹ s
            Space.Reduce([Measure.Dot(_t, R), Measure.Dot(_t, _t)], sums);
            double omega = Usable(sums[1]) ? sums[0] / sums[1] : 0;
            Space.Combine(y, [1, step, omega], [y, p, s]);
            Space.Combine(R, [1, -omega], [R, _t]); // r = s − ω t

            Space.Reduce([Measure.Dot(_shadow, R), Measure.L1(R), Measure.Sum(y)], sums);
            if (!GoesOn(sums[1], sums[2]) || !Usable(omega))
                return;
            double beta = sums[0] / rho * (step / omega);
            Space.Combine(_p, [1, beta, -beta * omega], [R, _p, _q]); // p = r + β (p − ω q)
        }
    }
}
