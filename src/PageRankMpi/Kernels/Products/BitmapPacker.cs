using System.Runtime.Intrinsics;

namespace PageRankMpi.Kernels.Products;

/// <summary>One thread's scratch for turning long rows into a <see cref="BitmapRow"/>, where that is faster.</summary>
/// <param name="length">The length of the operand.</param>
internal sealed unsafe class BitmapPacker(long length) : IDisposable
{
    /// <summary>A shorter row does not earn back the packing.</summary>
    private const int FewestLinks = 128;

    /// <summary>Summing a word costs as much as this many scattered loads.</summary>
    private const int LinksPerWord = 8;

    private const int Samples = 8;

    private const int WordsPerBlock = 64;
    private const int BlockWidth = WordsPerBlock * BitmapRow.Width;

    /// <summary>A bit for each column. All are clear between two rows.</summary>
    private readonly NativeArray<uint> _bits = new((length / BlockWidth + 1) * WordsPerBlock);

    /// <summary>For each block of words, 1 if it has a bit set.</summary>
    private readonly NativeArray<byte> _touched = new(length / BlockWidth + 1);
    private readonly NativeArray<BitmapRow.Word> _words = new(0);

    /// <summary>Returns whether the row has become a bitmap.</summary>
    /// <param name="links">The row's columns, padding apart.</param>
    public bool Pack(int* columns, int links)
    {
        if (links < FewestLinks || !SeemsDense(columns, links))
            return false;

        SetBits((uint*)columns, links);
        Span<BitmapRow.Word> words = TakeWords();
        long distinct = 0;
        foreach (BitmapRow.Word word in words)
            distinct += word.Links;

        // A link that is repeated counts twice, which a bitmap cannot say.
        bool isWithinOperand = (long)words[^1].First + BitmapRow.Width <= length;
        if (distinct != links || !isWithinOperand || words.Length > links / LinksPerWord)
            return false;
        BitmapRow.Write(columns, words);
        return true;
    }

    public void Dispose()
    {
        _bits.Dispose();
        _touched.Dispose();
        _words.Dispose();
    }

    /// <summary>Whether most of a few pairs of columns are as near as those of a dense row in any order.</summary>
    private static bool SeemsDense(int* columns, int links)
    {
        int near = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            int* pair = columns + sample * (links / Samples);
            near += Math.Abs((long)pair[0] - pair[1]) < 2L * links ? 1 : 0;
        }

        return 2 * near > Samples;
    }

    private void SetBits(uint* columns, int links)
    {
        uint* bits = _bits.Pointer;
        byte* touched = _touched.Pointer;
        foreach (uint column in new ReadOnlySpan<uint>(columns, links))
        {
            bits[column / BitmapRow.Width] |= 1u << (int)column;
            touched[column / BlockWidth] = 1;
        }
    }

    /// <summary>Lists the words that have a bit set, in rising order, and clears them.</summary>
    private Span<BitmapRow.Word> TakeWords()
    {
        _words.Resize(0);
        Span<byte> touched = _touched.Span;
        for (int block = 0, gap; (gap = touched[block..].IndexOf((byte)1)) >= 0; )
        {
            block += gap;
            touched[block] = 0;
            for (int eight = 0; eight < WordsPerBlock; eight += 8)
                TakeEight((uint)(block * WordsPerBlock + eight));
        }

        return _words.Span;
    }

    private void TakeEight(uint first)
    {
        uint* bits = _bits.Pointer + first;
        uint empty = Vector256.Equals(Vector256.Load(bits), default).ExtractMostSignificantBits();
        for (uint left = ~empty & 0xFF; left != 0; left &= left - 1)
        {
            uint lane = uint.TrailingZeroCount(left);
            _words.Add(new BitmapRow.Word((first + lane) * BitmapRow.Width, bits[lane]));
        }

        Vector256<uint>.Zero.Store(bits);
    }
}
