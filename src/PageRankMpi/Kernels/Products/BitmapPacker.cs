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

    /// <summary>A bit for each column. All are clear between two rows.</summary>
    private readonly NativeArray<uint> _bits = new(length / BitmapRow.Width + 1);
    private readonly NativeArray<uint> _touched = new(0);
    private readonly NativeArray<BitmapRow.Word> _words = new(0);

    /// <param name="links">The row's columns, padding apart.</param>
    public void Pack(int* columns, int links)
    {
        if (links < FewestLinks || !SeemsDense(columns, links))
            return;

        Span<uint> touched = SetBits((uint*)columns, links);
        _words.Resize(touched.Length);
        long distinct = 0;
        bool isWithinOperand = true;
        for (int i = 0; i < touched.Length; i++)
        {
            var word = new BitmapRow.Word(touched[i] * BitmapRow.Width, _bits[touched[i]]);
            _bits[touched[i]] = 0;
            _words[i] = word;
            distinct += word.Links;
            isWithinOperand &= (long)word.First + BitmapRow.Width <= length;
        }

        // A link that is repeated counts twice, which a bitmap cannot say.
        if (distinct == links && isWithinOperand && links / LinksPerWord >= touched.Length)
            BitmapRow.Write(columns, _words.Span);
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

    /// <summary>Returns the words that have a bit set.</summary>
    private Span<uint> SetBits(uint* columns, int links)
    {
        _touched.Resize(links);
        uint* bits = _bits.Pointer;
        uint* touched = _touched.Pointer;
        int count = 0;
        for (uint* column = columns, end = columns + links; column < end; column++)
        {
            // Without a branch: every word is written, and the end moves on only past a new one.
            uint word = touched[count] = *column / BitmapRow.Width;
            uint old = bits[word];
            count += old == 0 ? 1 : 0;
            bits[word] = old | (1u << (int)*column);
        }

        return _touched.Slice(0, count);
    }
}
