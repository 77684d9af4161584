using System.Runtime.InteropServices;
using System.Text;

namespace PageRankMpi.Formats.Binary;

/// <summary>Little-endian numbers of one type, as MAT and NumPy files store them.</summary>
/// <param name="Kind">NumPy's letter: f, i or u.</param>
internal sealed record NumberArray(ReadOnlyMemory<byte> Bytes, char Kind, int Size)
{
    public int Length => Bytes.Length / Size;

    public double this[long index] =>
        (ulong)index >= (ulong)Length
            ? throw new InvalidDataException("an array is shorter than the matrix needs")
            : (Kind, Size) switch
            {
                ('f', 8) => At<double>(index),
                ('f', 4) => At<float>(index),
                ('f', 2) => (double)At<Half>(index),
                ('i', 8) => At<long>(index),
                ('i', 4) => At<int>(index),
                ('i', 2) => At<short>(index),
                ('i', 1) => At<sbyte>(index),
                ('u', 8) => At<ulong>(index),
                ('u', 4) => At<uint>(index),
                ('u', 2) => At<ushort>(index),
                ('u', 1) => At<byte>(index),
                _ => throw new InvalidDataException("an array does not hold real numbers"),
            };

    /// <summary>Passes a compressed matrix's entries that are not 0 on as links.</summary>
    /// <param name="outerIsSource">Whether the pointers run over the sources.</param>
    public static void AddCompressed(
        SerialReading graph,
        NumberArray pointers,
        NumberArray indices,
        NumberArray values,
        bool outerIsSource
    )
    {
        for (int outer = 0, at = pointers.Index(0, 0, 0); outer < graph.Pages; outer++)
        {
            for (int end = pointers.Index(outer + 1, at, indices.Length); at < end; at++)
            {
                int inner = indices.Index(at, 0, graph.Pages - 1);
                values.AddLink(graph, at, outerIsSource ? outer : inner, outerIsSource ? inner : outer);
            }
        }
    }

    /// <summary>Passes the entries of a square matrix that are not 0 on as links.</summary>
    /// <param name="outerIsSource">Whether the entries of one source stand together.</param>
    public void AddDense(SerialReading graph, bool outerIsSource)
    {
        if (Length != graph.Pages * graph.Pages)
            throw new InvalidDataException($"found {Length:N0} entries, expected {graph.Pages:N0} rows of as many");
        for (int entry = 0; entry < Length; entry++)
        {
            (int outer, int inner) = Math.DivRem(entry, (int)graph.Pages);
            AddLink(graph, entry, outerIsSource ? outer : inner, outerIsSource ? inner : outer);
        }
    }

    /// <summary>The text whose UTF-16 units or code points these numbers are.</summary>
    public string AsText() =>
        Size switch
        {
            2 => new string(MemoryMarshal.Cast<byte, char>(Bytes.Span)),
            4 => Encoding.UTF32.GetString(Bytes.Span),
            _ => Encoding.Latin1.GetString(Bytes.Span),
        };

    public void AddLink(SerialReading graph, int entry, int source, int target)
    {
        if (!double.IsFinite(this[entry]))
            throw new InvalidDataException($"found {this[entry]} as entry {entry + 1}, expected a finite number");
        if (this[entry] != 0)
            graph.Link(source, target, this[entry]);
    }

    public int Index(long index, long lowest, long highest) =>
        this[index] is double value && value >= lowest && value <= highest
            ? (int)value
            : throw new InvalidDataException($"found the index {this[index]}, expected {lowest} to {highest}");

    private T At<T>(long index)
        where T : unmanaged => MemoryMarshal.Read<T>(Bytes.Span[(int)(index * Size)..]);
}
