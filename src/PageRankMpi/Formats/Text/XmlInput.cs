using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using System.Xml;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>An XML file read as a stream on rank 0. A DTD is skipped, so no entity is expanded or fetched.</summary>
internal sealed partial class XmlInput
{
    private const int DeepestNesting = 200;
    private const int LongestNode = 64 << 20;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        IgnoreWhitespace = true,
    };

    private readonly string _file;
    private readonly CountingReader _text;

    private XmlInput(string file, CountingReader text)
    {
        _file = file;
        _text = text;
        Reader = XmlReader.Create(text, Settings);
    }

    public XmlReader Reader { get; }

    public long Line => ((IXmlLineInfo)Reader).LineNumber;

    /// <summary>Whether the node last read ends an element, as one without contents does itself.</summary>
    public bool AtEnd => Reader.NodeType == XmlNodeType.EndElement || Reader.IsEmptyElement;

    /// <summary>
    /// The name of the outermost element without its prefix, or null if the file does not start as XML.
    /// </summary>
    public static string? RootOf(InputFile file) =>
        file.Head.AsSpan().TrimStart(" \t\r\n"u8) is [(byte)'<', ..]
        && Root().Match(Encoding.Latin1.GetString(file.Head)) is { Success: true } root
            ? root.Groups[1].Value.Split(':')[^1]
            : null;

    public static void Read(Reading reading, Action<XmlInput> parse)
    {
        InputFile file = reading.File;
        using var text = new CountingReader(file.Stream, EncodingOf(reading));
        try
        {
            while (text.Peek() is ' ' or '\t' or '\r' or '\n')
                text.Read();
            var input = new XmlInput(file.Name, text);
            using (input.Reader)
                parse(input);
        }
        catch (Exception fault) when (fault is XmlException or DecoderFallbackException)
        {
            throw InputException.AtLine(
                file.Name,
                Math.Max(1, (fault as XmlException)?.LineNumber ?? 1),
                $"expected well-formed XML in its declared encoding: {Printable.Of(fault.Message)}"
            );
        }
        catch (InvalidDataException fault)
        {
            throw new InputException($"{file.Name}: {fault.Message}");
        }
    }

    public bool Next()
    {
        _text.Count = 0;
        bool more = Reader.Read();
        return Reader.Depth < DeepestNesting
            ? more
            : throw Unexpected($"elements nested at most {DeepestNesting} deep");
    }

    public string? Attribute(string name) => Reader.GetAttribute(name);

    public byte[] Required(string name) =>
        Encoding.UTF8.GetBytes(Attribute(name) ?? throw Unexpected($"it to have the attribute {name}"));

    public InputException Unexpected(string expected) =>
        InputException.AtLine(_file, Line, $"found <{Printable.Of(Reader.Name)}>, expected {expected}");

    /// <summary>
    /// Wide encodings, and one that the user named, are already undone whatever the declaration says.
    /// </summary>
    private static Encoding EncodingOf(Reading reading)
    {
        var utf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);
        if (reading.Options.Encoding is not null || reading.File.WasWide)
            return utf8;
        byte[] head = reading.File.Head;
        string declared = Declaration()
            .Match(Encoding.Latin1.GetString(head, 0, Math.Min(200, head.Length)))
            .Groups[1]
            .Value;
        if (declared.Length > 0 && Decoding.CodePage(declared) is { } codePage)
            return codePage;
        if (!reading.File.HeadIsAll || Utf8.IsValid(head))
            return utf8;
        reading.Notes.Add(Reading.LegacyNote);
        return Decoding.CodePage("windows-1252")!;
    }

    [GeneratedRegex(
        @"\A(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*<([\w:.-]+)(?:\s|/?>)",
        RegexOptions.Singleline
    )]
    private static partial Regex Root();

    [GeneratedRegex("""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")]
    private static partial Regex Declaration();

    /// <summary>XmlReader holds a whole tag or text in memory, and has no limit of its own for one.</summary>
    private sealed class CountingReader(Stream stream, Encoding encoding)
        : StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16, leaveOpen: true)
    {
        public long Count { get; set; }

        public override int Read(char[] buffer, int index, int count)
        {
            int read = base.Read(buffer, index, count);
            Count += read;
            return Count <= LongestNode
                ? read
                : throw new InvalidDataException(
                    $"found a tag or a text of over {LongestNode >> 20} MiB, expected a shorter one"
                );
        }
    }
}
