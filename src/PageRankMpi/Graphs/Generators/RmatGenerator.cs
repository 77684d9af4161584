namespace PageRankMpi.Graphs.Generators;

/// <summary>
/// R-MAT with Graph500's quadrant probabilities and 16 draws a page. It is drawn row by row: the bits of
/// the source fix the row's share of the draws, and each bit of a target is drawn given the source's.
/// </summary>
internal sealed class RmatGenerator(int pages, ulong seed) : Generator(pages, seed)
{
    private const double A = 0.57;
    private const double B = 0.19;
    private const double C = 0.19;
    private const double D = 0.05;
    private const double DrawsPerPage = 16;

    private readonly int _bits = pages > 1 ? int.Log2(pages - 1) + 1 : 0;

    protected override void Draw(int page, ref SplitMix random, List<int> targets)
    {
        double expected = DrawsPerPage * Pages;
        for (int bit = 0; bit < _bits; bit++)
            expected *= ((page >> bit) & 1) == 0 ? A + B : C + D;
        for (long draws = (long)(expected + random.Fraction()); draws > 0; draws--)
        {
            int target = 0;
            for (int bit = 0; bit < _bits; bit++)
            {
                double chanceOfOne = ((page >> bit) & 1) == 0 ? B / (A + B) : D / (C + D);
                target |= random.Fraction() < chanceOfOne ? 1 << bit : 0;
            }

            if (target < Pages)
                targets.Add(target);
        }
    }
}
