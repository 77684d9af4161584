// Prints one of a core's limits, as the best of several passes.
//   triad               STREAM's bandwidth in bytes a second: a ← b + 3c, counted at 24 bytes an element
//   triad scatter N     loads a second from random places among N doubles
using System.Diagnostics;
using System.Numerics;
using System.Runtime.Intrinsics.X86;
using PageRankMpi.Runtime;

const int Length = 1 << 25;
const int Passes = 10;

double rate = args is ["scatter", string count] ? Scatter(int.Parse(count, provider: null)) : Triad();
Console.WriteLine(rate);
return rate > 0 ? 0 : 1;

static unsafe double Triad()
{
    var a = (Vector<double>*)Filled(Length, 0);
    var b = (Vector<double>*)Filled(Length, 1);
    var c = (Vector<double>*)Filled(Length, 2);
    double seconds = Best(() =>
    {
        for (int i = 0; i < Length / Vector<double>.Count; i++)
            a[i] = b[i] + 3 * c[i];
    });
    return a[0][0] == 7 ? 24.0 * Length / seconds : 0;
}

// Asking ahead helps once the values have left the cache, and hinders before, so both ways are tried.
static unsafe double Scatter(int count)
{
    const int Lead = 64;
    double* values = Filled(count, 1);
    int* places = (int*)MemoryPages.Allocate(4L * (Length + Lead));
    var random = new Random(1);
    for (int i = 0; i < Length + Lead; i++)
        places[i] = random.Next(count);

    double sum = 0;
    double seconds = Math.Min(Best(() => sum = Sum(lead: 0)), Best(() => sum = Sum(Lead)));
    return sum == Length ? Length / seconds : 0;

    double Sum(int lead)
    {
        double* from = values;
        double total = 0;
        for (int* at = places, end = places + Length; at < end; at += 4)
        {
            if (lead > 0 && Sse.IsSupported)
            {
                Sse.Prefetch1(from + at[lead]);
                Sse.Prefetch1(from + at[lead + 1]);
                Sse.Prefetch1(from + at[lead + 2]);
                Sse.Prefetch1(from + at[lead + 3]);
            }
            total += (from[at[0]] + from[at[1]]) + (from[at[2]] + from[at[3]]);
        }

        return total;
    }
}

static double Best(Action pass)
{
    double best = double.PositiveInfinity;
    for (int i = 0; i < Passes; i++)
    {
        long start = Stopwatch.GetTimestamp();
        pass();
        best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    return best;
}

static unsafe double* Filled(int length, double value)
{
    double* values = (double*)MemoryPages.Allocate(8L * length);
    new Span<double>(values, length).Fill(value);
    return values;
}
