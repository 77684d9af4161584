using System.Buffers.Binary;
using System.IO.Hashing;

namespace PageRankMpi.Formats.Binary;

[Flags]
internal enum PrgFlags
{
    None = 0,
    Weighted = 1,
    TextLabels = 2,
    RepeatedLinks = 4,
}

/// <summary>The header of a .prg file, and where it puts each section. docs/formats.md has the specification.</summary>
internal sealed record PrgLayout(PrgFlags Flags, long Pages, long Links, long FirstLabel, long LabelBytes)
{
    public const int LatestVersion = 2;
    public const int HeaderBytes = 64;
    public const int BlockBytes = 1 << 20;

    public static ReadOnlySpan<byte> Magic =>
        [0x89, (byte)'P', (byte)'R', (byte)'G', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    /// <summary>Whether sources take 8 bytes, which makes it version 2. Smaller graphs stay in version 1.</summary>
    public bool IsWide { get; init; }

    public static long OffsetsAt => HeaderBytes;

    public long SourcesAt => OffsetsAt + 8 * (Pages + 1);

    public long WeightsAt => SourcesAt + 8 * (IsWide ? Links : (Links + 1) / 2);

    public long LabelOffsetsAt => WeightsAt + (Has(PrgFlags.Weighted) ? 8 * Links : 0);

    public long LabelsAt => LabelOffsetsAt + (Has(PrgFlags.TextLabels) ? 8 * (Pages + 1) : 0);

    public long ChecksumsAt => LabelsAt + LabelBytes;

    public long Blocks => (ChecksumsAt + BlockBytes - 1) / BlockBytes;

    public long FileBytes => ChecksumsAt + 8 * Blocks;

    public static ulong Checksum(ReadOnlySpan<byte> block, long index) => XxHash3.HashToUInt64(block, index);

    public static PrgLayout Parse(ReadOnlySpan<byte> header, string name)
    {
        if (header.Length < HeaderBytes || !header.StartsWith(Magic))
        {
            throw new InputException(
                $"{name}: found no whole .prg header, expected a file written by convert or generate"
            );
        }
        int version = BinaryPrimitives.ReadInt32LittleEndian(header[8..]);
        if (version is < 1 or > LatestVersion)
        {
            throw new InputException(
                $"{name}: found .prg version {version}, expected version 1 or {LatestVersion}; "
                    + "the file is damaged or from a later release"
            );
        }
        var layout = new PrgLayout(
            (PrgFlags)BinaryPrimitives.ReadInt32LittleEndian(header[12..]),
            Field(header, 2),
            Field(header, 3),
            Field(header, 4),
            Field(header, 5)
        )
        {
            IsWide = version == 2,
        };
        bool sane =
            (uint)layout.Flags < 8
            && (ulong)layout.Pages <= (layout.IsWide ? 1UL << 48 : Graphs.RowBlock.MaxPages)
            && (ulong)(layout.Links | layout.LabelBytes) < 1UL << 56
            && (ulong)layout.FirstLabel < 1UL << 62;
        return sane && header[..HeaderBytes].SequenceEqual(layout.Header())
            ? layout
            : throw new InputException($"{name}: the header is damaged: it does not match its checksum");
    }

    public bool Has(PrgFlags flag) => (Flags & flag) != 0;

    public byte[] Header()
    {
        byte[] header = new byte[HeaderBytes];
        Magic.CopyTo(header);
        long[] fields = [(IsWide ? 2L : 1L) | ((long)Flags << 32), Pages, Links, FirstLabel, LabelBytes];
        for (int field = 0; field < fields.Length; field++)
            BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(8 * (field + 1)), fields[field]);
        BinaryPrimitives.WriteUInt64LittleEndian(header.AsSpan(56), XxHash3.HashToUInt64(header.AsSpan(0, 56)));
        return header;
    }

    private static long Field(ReadOnlySpan<byte> header, int index) =>
        BinaryPrimitives.ReadInt64LittleEndian(header[(8 * index)..]);
}
