using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Scores;

/// <summary>How a file of scores is spelt: a header, a record for each page, and a footer.</summary>
internal abstract class ScoreFormat
{
    public virtual byte[] Header => [];

    public virtual byte[] Footer => [];

    /// <summary>How many bytes at the start of a record only separate it from the one before.</summary>
    public virtual int SeparatorBytes => 0;

    public abstract void Add(TextOutput text, ReadOnlySpan<byte> label, in ScoreText score, int row);

    /// <summary>The record of a page whose label is a number.</summary>
    public virtual void Add(TextOutput text, long label, in ScoreText score, int row)
    {
        Span<byte> digits = stackalloc byte[DecimalDigits.Room];
        Add(text, digits[..DecimalDigits.Write(label, digits)], score, row);
    }
}

/// <summary>TSV or CSV with one score a page.</summary>
internal sealed class ScoreTable(char separator) : ScoreFormat
{
    public override byte[] Header => Encoding.ASCII.GetBytes($"page{separator}score\n");

    public override void Add(TextOutput text, ReadOnlySpan<byte> label, in ScoreText score, int row) =>
        score.AddTo(LabelCell.Add(text, label, separator), separator, '\n');

    public override void Add(TextOutput text, long label, in ScoreText score, int row) =>
        score.AddTo(text.Add(label), separator, '\n');
}

/// <summary>TSV or CSV with several scores a page.</summary>
internal sealed class ScoreColumns(char separator, string[] names, Vector[] columns) : ScoreFormat
{
    public override byte[] Header
    {
        get
        {
            TextOutput text = new TextOutput().Add("page"u8);
            foreach (string name in names)
                LabelCell.Add(text.Add(separator), Encoding.UTF8.GetBytes(name), separator);
            return text.Add('\n').Written.ToArray();
        }
    }

    public override void Add(TextOutput text, ReadOnlySpan<byte> label, in ScoreText score, int row)
    {
        LabelCell.Add(text, label, separator);
        foreach (Vector column in columns)
            text.Add(separator).Add(column[row]);
        text.Add('\n');
    }
}

/// <summary>An array of objects, one to a line.</summary>
internal sealed class JsonScores : ScoreFormat
{
    public override byte[] Header => [.. "[\n"u8];

    public override byte[] Footer => [.. "\n]\n"u8];

    public override int SeparatorBytes => 2;

    public override void Add(TextOutput text, ReadOnlySpan<byte> label, in ScoreText score, int row)
    {
        var name = JsonEncodedText.Encode(Encoding.UTF8.GetString(label), JavaScriptEncoder.UnsafeRelaxedJsonEscaping);
        text.Add(",\n{\"page\": \""u8).Add(name.EncodedUtf8Bytes).Add("\", \"score\":"u8);
        score.AddTo(text, ' ', '}');
    }
}

/// <summary>A NumPy array of records, <c>page</c> and <c>score</c>. Its header is padded to 64 bytes.</summary>
/// <param name="width">The most characters in a label, or 0 if the labels are integers.</param>
internal sealed class NpyScores(long pages, int width) : ScoreFormat
{
    public override byte[] Header
    {
        get
        {
            string header =
                $"{{'descr': [('page', '{(width == 0 ? "<i8" : $"<U{width}")}'), ('score', '<f8')], "
                + $"'fortran_order': False, 'shape': ({pages},), }}";
            header = header.PadRight((header.Length + 74) / 64 * 64 - 11) + "\n";
            byte[] length = BitConverter.GetBytes((ushort)header.Length);
            return [0x93, .. "NUMPY"u8, 1, 0, .. length, .. Encoding.ASCII.GetBytes(header)];
        }
    }

    public override void Add(TextOutput text, ReadOnlySpan<byte> label, in ScoreText score, int row)
    {
        if (width == 0)
        {
            Add(text, long.Parse(label, CultureInfo.InvariantCulture), score, row);
            return;
        }

        Span<byte> name = text.Room(4 * width)[..(4 * width)];
        name[Encoding.UTF32.GetBytes(Encoding.UTF8.GetString(label), name)..].Clear();
        text.Length += name.Length;
        text.Add(MemoryMarshal.AsBytes<double>([score.Value]));
    }

    public override void Add(TextOutput text, long label, in ScoreText score, int row) =>
        text.Add(MemoryMarshal.AsBytes<long>([label, BitConverter.DoubleToInt64Bits(score.Value)]));
}

/// <summary>Records that are read back on rank 0: the score, the label's length and the label.</summary>
internal sealed class PackedScores : ScoreFormat
{
    private const int Prefix = sizeof(double) + sizeof(int);

    public static IEnumerable<RankedPage> Unpack(NativeArray<byte> records)
    {
        for (long at = 0; at < records.Length; )
        {
            double score = MemoryMarshal.Read<double>(records.Slice(at, sizeof(double)));
            int length = MemoryMarshal.Read<int>(records.Slice(at + sizeof(double), sizeof(int)));
            yield return new RankedPage(Encoding.UTF8.GetString(records.Slice(at + Prefix, length)), score);
            at += Prefix + length;
        }
    }

    public static void Pack(TextOutput text, ReadOnlySpan<byte> label, double score) =>
        text.Add(MemoryMarshal.AsBytes<double>([score])).Add(MemoryMarshal.AsBytes<int>([label.Length])).Add(label);

    public override void Add(TextOutput text, ReadOnlySpan<byte> label, in ScoreText score, int row) =>
        Pack(text, label, score.Value);
}
