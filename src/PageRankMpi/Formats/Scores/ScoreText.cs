using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Scores;

/// <summary>A score and its shortest digits, kept so that each page that ties copies them in one move.</summary>
internal struct ScoreText
{
    private Digits _digits;
    private int _length;

    public double Value { get; private set; }

    public void Set(double value)
    {
        Value = value;
        _length = ShortestDouble.Write(value, _digits);
    }

    /// <summary>Adds the digits between two characters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(TextOutput text, char before, char after)
    {
        Span<byte> room = text.Room(ShortestDouble.Room + 2);
        room[0] = (byte)before;
        MemoryMarshal.Write(room[1..], in _digits);
        room[_length + 1] = (byte)after;
        text.Length += _length + 2;
    }

    [InlineArray(ShortestDouble.Room)]
    private struct Digits
    {
        private byte _first;
    }
}
