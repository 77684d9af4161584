using System.IO.Compression;
using System.Text;
using System.Xml;

namespace PageRankMpi.Web;

/// <summary>
/// One file of the sitemaps protocol: a list of pages in XML or plain text, or an index of such lists.
/// </summary>
internal sealed class Sitemap
{
    public const int MostBytes = 50 << 20;
    public const int MostEntries = 50_000;

    public List<string> Entries { get; } = [];

    /// <summary>Whether the entries are further sitemaps.</summary>
    public bool IsIndex { get; private set; }

    /// <summary>Why the file was not read to its end. The entries before that point count.</summary>
    public string? Problem { get; private set; }

    public static async Task<Sitemap> Parse(byte[] file)
    {
        var sitemap = new Sitemap();
        try
        {
            byte[] plain = file is [0x1F, 0x8B, ..] ? await Unpacked(file) : file;
            if (plain.Length >= MostBytes)
                sitemap.Problem = $"it is longer than {MostBytes >> 20} MiB";

            // Many generators put blank lines before the XML declaration, where XML allows none.
            using var reader = new StreamReader(new MemoryStream(plain), Encoding.UTF8);
            while (reader.Peek() is ' ' or '\t' or '\r' or '\n')
                reader.Read();
            foreach (string entry in reader.Peek() == '<' ? sitemap.Locations(reader) : Lines(reader))
            {
                if (sitemap.Entries.Count == MostEntries)
                {
                    sitemap.Problem = $"it has more than {MostEntries:N0} entries";
                    break;
                }
                sitemap.Entries.Add(entry);
            }
        }
        catch (Exception fault) when (fault is XmlException or InvalidDataException)
        {
            sitemap.Problem ??= fault.Message.TrimEnd('.');
        }

        return sitemap;
    }

    private static async Task<byte[]> Unpacked(byte[] file)
    {
        using var gzip = new GZipStream(new MemoryStream(file), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        await gzip.CopyUpTo(plain, MostBytes, CancellationToken.None);
        return plain.ToArray();
    }

    private static IEnumerable<string> Lines(TextReader reader)
    {
        while (reader.ReadLine() is { } line)
        {
            if (line.TrimStart().StartsWith("http", StringComparison.OrdinalIgnoreCase))
                yield return line;
        }
    }

    private IEnumerable<string> Locations(TextReader text)
    {
        using var xml = XmlReader.Create(text, new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore });
        xml.MoveToContent();
        IsIndex = xml.LocalName == "sitemapindex";
        if (!IsIndex && xml.LocalName != "urlset")
            throw new XmlException($"found the element {xml.LocalName}, expected urlset or sitemapindex");

        // The addresses of a page's images and videos are also called loc, but lie deeper.
        while (!xml.EOF)
        {
            if (xml is { NodeType: XmlNodeType.Element, Depth: 2, LocalName: "loc" })
                yield return xml.ReadElementContentAsString();
            else
                xml.Read();
        }
    }
}
