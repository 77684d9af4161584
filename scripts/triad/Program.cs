// Prints one core's STREAM triad bandwidth in bytes a second: the best of several passes of a ← b + 3c,
// counted as STREAM counts it, at 24 bytes an element.
using System.Diagnostics;
using System.Numerics;
using PageRankMpi.Runtime;

const int Length = 1 << 25;
const int Passes = 10;
Span<Vector<double>> a = Filled(0);
Span<Vector<double>> b = Filled(1);
Span<Vector<double>> c = Filled(2);
double best = double.PositiveInfinity;
for (int pass = 0; pass < Passes; pass++)
{
    long start = Stopwatch.GetTimestamp();
    for (int i = 0; i < a.Length; i++)
        a[i] = b[i] + 3 * c[i];
    best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
}

Console.WriteLine(24.0 * Length / best);
return a[^1][0] == 7 ? 0 : 1;

static unsafe Span<Vector<double>> Filled(double value)
{
    var vectors = new Span<Vector<double>>(MemoryPages.Allocate(8L * Length), Length / Vector<double>.Count);
    vectors.Fill(new Vector<double>(value));
    return vectors;
}
