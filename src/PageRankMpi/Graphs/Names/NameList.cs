using System.Globalization;

namespace PageRankMpi.Graphs.Names;

/// <summary>UTF-8 names, packed end to end.</summary>
internal sealed class NameList(NativeArray<long> offsets, NativeArray<byte> bytes) : IDisposable
{
    public NameList()
        : this(new NativeArray<long>(1), new NativeArray<byte>(0)) { }

    public NativeArray<long> Offsets { get; } = offsets;

    public NativeArray<byte> Bytes { get; } = bytes;

    public int Count => (int)Offsets.Length - 1;

    public ReadOnlySpan<byte> this[int index] => Bytes.Slice(Offsets[index], Offsets[index + 1] - Offsets[index]);

    public void Add(ReadOnlySpan<byte> name)
    {
        Bytes.AddRange(name);
        Offsets.Add(Bytes.Length);
    }

    public void Add(long number)
    {
        Span<byte> digits = stackalloc byte[20];
        number.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
        Add(digits[..length]);
    }

    public NameList Clone() => new(Offsets.Clone(), Bytes.Clone());

    public void Dispose()
    {
        Offsets.Dispose();
        Bytes.Dispose();
    }
}
