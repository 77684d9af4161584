using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Reads what <c>scipy.sparse.save_npz</c> writes for a square CSR, CSC or COO matrix, with row = source.
/// </summary>
internal static class NpzReader
{
    /// <summary>A zip file whose first entry is an array.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..]
        && head.Length > 30
        && 30 + BitConverter.ToUInt16(head[26..]) is int end
        && end <= head.Length
        && head[..end].EndsWith(".npy"u8);

    public static Contents Read(Reading reading) =>
        SerialReading.Read(reading, graph => reading.File.Parsing(() => Read(reading.File, graph)));

    private static void Read(InputFile file, SerialReading graph)
    {
        using var zip = new ZipArchive(file.OpenSeekable());
        string format = Encoding
            .UTF8.GetString(Load(zip, "format").Bytes.Span)
            .Replace("\0", "", StringComparison.Ordinal);
        NumberArray shape = Load(zip, "shape");
        NumberArray values = Load(zip, "data");
        if (shape.Length != 2 || shape[0] != shape[1] || format is not ("csr" or "csc" or "coo"))
        {
            throw new InputException(
                $"{file.Name}: found a {Printable.Quote(format)} matrix of {shape[0]} rows, "
                    + "expected a square csr, csc or coo one"
            );
        }

        graph.Pages = shape.Index(0, 0, RowBlock.MaxPages);
        if (format != "coo")
        {
            bool byRows = format == "csr";
            NumberArray.AddCompressed(graph, Load(zip, "indptr"), Load(zip, "indices"), values, outerIsSource: byRows);
            return;
        }

        NumberArray rows = Load(zip, "row");
        NumberArray columns = Load(zip, "col");
        long last = graph.Pages - 1;
        for (int entry = 0; entry < values.Length; entry++)
            values.AddLink(graph, entry, rows.Index(entry, 0, last), columns.Index(entry, 0, last));
    }

    private static NumberArray Load(ZipArchive zip, string name)
    {
        ZipArchiveEntry entry = zip.GetEntry($"{name}.npy")
            ?? throw new InvalidDataException($"found no array '{name}', expected what scipy.sparse.save_npz writes");
        using Stream stream = entry.Open();
        ReadOnlyMemory<byte> bytes = InputFile.ReadAll(stream);
        return Crc32.HashToUInt32(bytes.Span) == entry.Crc32
            ? NpyArray.Parse(bytes, $"'{name}'").Numbers
            : throw new InvalidDataException($"the array '{name}' does not match its checksum");
    }
}
