using System.Runtime.Intrinsics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// A layout for a large graph whose links go anywhere. A row at a time, almost each link would miss the cache. Here a
/// <see cref="Stripe"/> of rows keeps its sums in cache while z streams past once. A sweep is Gauss-Seidel from stripe
/// to stripe, and Jacobi within one. Pages keep their numbers, and all rows count as live.
/// </summary>
internal sealed unsafe class BlockedMatrix : ArrangedMatrix
{
    /// <summary>A shorter vector is served well enough by the last-level cache.</summary>
    private const int FewestColumns = 1 << 20;

    /// <summary>With more columns than this for each link of a stripe, most of z would stream past unread.</summary>
    private const int MostColumnsPerLink = 4;

    /// <summary>With more dangling pages than this share, it pays more to leave them out of the sweeps.</summary>
    private const double MostDangling = 0.75;

    private readonly Stripe[] _stripes;
    private readonly int[] _stripeOfWindow;

    private BlockedMatrix(Team team, TransitionMatrix matrix, int sweepers, bool replace)
        : base(matrix.Halo, matrix.Rows)
    {
        CsrMatrix csr = matrix.Csr;
        Matrix = matrix;
        Shares = ShareOut(window => csr.Offsets[FirstRowOf(window)], sweepers);
        int[] starts = [.. StripeStarts(csr), LiveWindows];
        _stripes = new Stripe[starts.Length - 1];
        _stripeOfWindow = new int[LiveWindows];
        for (int first = 0; first < _stripes.Length; first += team.Size)
        {
            int end = Math.Min(_stripes.Length, first + team.Size);
            team.Run(thread =>
            {
                if (first + thread is int stripe && stripe < end)
                    _stripes[stripe] = Build(csr, starts[stripe], starts[stripe + 1]);
            });
            if (replace && matrix.Links.IsGivenAway && end < _stripes.Length)
                csr.DiscardBefore(FirstRowOf(starts[end]));
        }

        for (int stripe = 0; stripe < _stripes.Length; stripe++)
        {
            Arena.Own(_stripes[stripe]);
            _stripeOfWindow.AsSpan(starts[stripe]..starts[stripe + 1]).Fill(stripe);
        }

        if (replace)
            matrix.Links.ReleaseIfGivenAway();
    }

    public override TransitionMatrix Matrix { get; }

    public override NativeArray<int>? OldRows => null;

    public override Ranges Shares { get; }

    /// <param name="sweepers">The most threads that will sweep it.</param>
    /// <param name="replace">Whether it may take the place of the rows of a matrix that has been given away.</param>
    public static BlockedMatrix Of(Team team, TransitionMatrix matrix, int sweepers, bool replace) =>
        matrix.Layouts.Get((matrix, sweepers), () => new BlockedMatrix(team, matrix, sweepers, replace));

    /// <summary>Whether it can hold this rank's rows, and beats slices if their links go anywhere.</summary>
    public static bool Suits(TransitionMatrix matrix)
    {
        int columns = matrix.Halo.Columns;
        if (matrix.Links.IsWeighted || columns is < FewestColumns or > int.MaxValue / 4)
            return false;

        long[] slots = [.. Enumerable.Range(0, Simd.Windows(matrix.Rows)).Select(window => Slots(matrix.Csr, window))];
        double stripes = Math.Max(1, (double)slots.Sum() / Stripe.MostSlots);
        return slots.All(count => count <= Stripe.MostSlots)
            && columns <= MostColumnsPerLink * matrix.Links.Links / stripes
            && matrix.Rows - matrix.LiveRows <= MostDangling * matrix.Rows;
    }

    public override IRowSums NewRowSums(Backend backend) => new Sums(backend, _stripes, LiveRows);

    public override WindowSweep NewSweep(Backend backend)
    {
        NativeArray<float> room = backend.New<float>((long)Shares.Parts * Stripe.MostSlots);
        return (int thread, int window, float* z, in SweepOperands operands) =>
        {
            Stripe stripe = _stripes[_stripeOfWindow[window]];
            float* slots = room.Pointer + (long)thread * Stripe.MostSlots;
            int first = FirstRowOf(window) - stripe.First;
            if (first == 0)
                stripe.Multiply(z, slots);

            int rows = Simd.RowsOf(window, LiveRows);
            int row = 0;
            for (; row + 8 <= rows; row += 8)
                operands.Update(row, Vector256.Load(slots + first + row));
            for (; row < rows; row++)
                operands.Update(row, slots[first + row]);
        };
    }

    private static long Slots(CsrMatrix csr, int window)
    {
        int rows = Simd.RowsOf(window, csr.Rows);
        long* offsets = csr.Offsets.Pointer + (long)window * Simd.Window;
        long slots = rows;
        for (int row = 0; row < rows; row++)
            slots += Stripe.FurtherSlots((int)(offsets[row + 1] - offsets[row]));
        return slots;
    }

    private int FirstRowOf(int window) => (int)Math.Min(LiveRows, (long)window * Simd.Window);

    /// <summary>The first window of each stripe. No stripe has rows of two threads.</summary>
    private IEnumerable<int> StripeStarts(CsrMatrix csr)
    {
        long taken = 0;
        for (int window = 0; window < LiveWindows; window++)
        {
            long slots = Slots(csr, window);
            taken += slots;
            if (taken <= Stripe.MostSlots && !Shares.Starts.Contains(window))
                continue;
            taken = slots;
            yield return window;
        }
    }

    private Stripe Build(CsrMatrix csr, int firstWindow, int endWindow)
    {
        int first = FirstRowOf(firstWindow);
        int end = FirstRowOf(endWindow);
        for (int row = first; row < end; row++)
            SelfLinks[row] = csr.Row(row).Count(row);

        Span<int> columns = csr.Columns.Slice(csr.Offsets[first], csr.Offsets[end] - csr.Offsets[first]);
        if (Shares.Parts == 1)
            return new Stripe(csr, first, end - first, columns, OperandLength);

        using var mirrored = new NativeArray<int>(columns);
        PointAtMirror(mirrored.Pointer, mirrored.Length, Shares.Owner(firstWindow));
        return new Stripe(csr, first, end - first, mirrored.Span, OperandLength);
    }

    /// <summary>Multiplies all stripes at once, and then hands out their sums.</summary>
    private sealed class Sums(Backend backend, Stripe[] stripes, int rows) : IRowSums
    {
        private readonly Vector _sums = backend.New<double>(rows + 8L);
        private readonly Vector _slots = backend.New<double>((long)backend.Team.Size * Stripe.MostSlots);

        public void Prepare(double* z)
        {
            int taken = 0;
            backend.Team.Run(thread =>
            {
                double* slots = _slots.Pointer + (long)thread * Stripe.MostSlots;
                for (int next; (next = Interlocked.Increment(ref taken) - 1) < stripes.Length; )
                {
                    Stripe stripe = stripes[next];
                    stripe.Multiply(z, slots);
                    new Span<double>(slots, stripe.Rows).CopyTo(_sums.Slice(stripe.First, stripe.Rows));
                }
            });
        }

        public void Sum(Simd simd, int window, double* z, double* sums)
        {
            int padded = (Simd.RowsOf(window, rows) + 7) & -8;
            _sums.Slice((long)window * Simd.Window, padded).CopyTo(new Span<double>(sums, padded));
        }
    }
}
