using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PageRankMpi.Kernels.Products;

/// <summary>
/// A long row without weights whose columns lie close together, as those of a site's home page do. In the room that
/// its columns had, it holds a mark, a count, and that many words of a bitmap. Summing it needs no scattered loads.
/// </summary>
internal readonly unsafe struct BitmapRow(int* entries)
{
    /// <summary>The columns that a word stands for.</summary>
    public const int Width = 32;

    /// <summary>No column has this number.</summary>
    private const int Mark = -1;

    /// <summary>How many words ahead the operand is asked for.</summary>
    private const int Lead = 12;

    /// <summary>For each byte, eight lanes: zero where its bit is set, and else all ones, a NaN.</summary>
    private static readonly float* Gaps = TabulateGaps();

    public ReadOnlySpan<Word> Words => new(entries + 2, entries[1]);

    public static bool IsAt(int* entries) => entries[0] == Mark;

    /// <summary>Overwrites a row's columns, which must be at least as many as the entries needed.</summary>
    public static void Write(int* entries, ReadOnlySpan<Word> words)
    {
        entries[0] = Mark;
        entries[1] = words.Length;
        words.CopyTo(new Span<Word>(entries + 2, words.Length));
    }

    public float Sum(float* z)
    {
        float* gaps = Gaps;
        double sum = 0;
        for (ReadOnlySpan<Word> left = Words; !left.IsEmpty; )
        {
            Vector256<float> even = default;
            Vector256<float> odd = default;
            foreach (ref readonly Word word in NextRun(ref left))
            {
                FetchAhead(word, z);
                float* from = z + word.First;
                even += Present(from, word.Lanes(gaps, 0)) + Present(from + 8, word.Lanes(gaps, 1));
                odd += Present(from + 16, word.Lanes(gaps, 2)) + Present(from + 24, word.Lanes(gaps, 3));
            }

            sum += Vector256.Sum(even + odd);
        }

        return (float)sum;

        static Vector256<float> Present(float* from, float* gaps) =>
            Vector256.AndNot(Vector256.Load(from), Vector256.Load(gaps));
    }

    public double Sum<T>(double* z)
        where T : struct, ILanes<T>
    {
        float* gaps = Gaps;
        CompensatedSum sum = default;
        for (ReadOnlySpan<Word> left = Words; !left.IsEmpty; )
        {
            T run = default;
            foreach (ref readonly Word word in NextRun(ref left))
            {
                FetchAhead(word, z);
                double* from = z + word.First;
                T low = Present<T>(from, word.Lanes(gaps, 0)) + Present<T>(from + 8, word.Lanes(gaps, 1));
                T high = Present<T>(from + 16, word.Lanes(gaps, 2)) + Present<T>(from + 24, word.Lanes(gaps, 3));
                run += low + high;
            }

            sum.Add(run.Sum());
        }

        return sum.Value;
    }

    /// <summary>Takes as many words as keep a sum within the certificate's depth. Each is two deep.</summary>
    private static ReadOnlySpan<Word> NextRun(scoped ref ReadOnlySpan<Word> left)
    {
        ReadOnlySpan<Word> run = left[..Math.Min(left.Length, SlicedMatrix.Depth - 2)];
        left = left[run.Length..];
        return run;
    }

    /// <summary>Past the last word lie the row's old columns, and asking for a wrong address does no harm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FetchAhead<T>(in Word word, T* z)
        where T : unmanaged
    {
        T* from = z + Unsafe.Add(ref Unsafe.AsRef(in word), Lead).First;
        Prefetch.Near(from);
        Prefetch.Near(from + Width / 2);
    }

    private static T Present<T>(double* from, float* gaps)
        where T : struct, ILanes<T> => T.WhereZero(T.Load(gaps), T.Load(from));

    private static float* TabulateGaps()
    {
        const int lanes = 256 * 8;
        int* gaps = (int*)NativeMemory.AlignedAlloc(lanes * sizeof(int), alignment: 64);
        for (int lane = 0; lane < lanes; lane++)
            gaps[lane] = int.IsOddInteger((lane / 8) >> (lane % 8)) ? 0 : -1;
        return (float*)gaps;
    }

    /// <param name="First">The column that the lowest bit stands for.</param>
    internal readonly record struct Word(uint First, uint Bits)
    {
        public int Links => BitOperations.PopCount(Bits);

        public float* Lanes(float* table, int octet) => table + 8 * (nuint)(byte)(Bits >> (8 * octet));
    }
}
