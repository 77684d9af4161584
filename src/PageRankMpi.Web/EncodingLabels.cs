using System.Text;
using System.Text.RegularExpressions;

namespace PageRankMpi.Web;

/// <summary>
/// The labels of the WHATWG's Encoding standard. .NET knows most of them, so only the differences are here.
/// AngleSharp's table is not used: it lacks some labels, and gives UTF-8 for any code page not registered before its
/// first use.
/// </summary>
internal static partial class EncodingLabels
{
    public static Encoding Western { get; } = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The encoding that a label stands for, or null if it is not known.</summary>
    public static Encoding? Find(string? label)
    {
        string name = label?.Trim().ToLowerInvariant() ?? "";
        name = IsoPart().Replace(name, "iso-8859-$1");
        name = WindowsPage().Replace(name, "windows-$1");
        return CodePageOf(name) switch
        {
            null => null,
            65001 => Encoding.UTF8,
            1200 => Encoding.Unicode,
            1201 => Encoding.BigEndianUnicode,
            int page => CodePagesEncodingProvider.Instance.GetEncoding(Superset(page)),
        };
    }

    private static int? CodePageOf(string name) =>
        name switch
        {
            "" => null,
            "utf-8" or "utf8" or "unicode-1-1-utf-8" or "unicode11utf8" or "unicode20utf8" or "x-unicode20utf8" =>
                65001,
            "utf-16" or "utf-16le" or "unicode" or "unicodefeff" or "ucs-2" or "csunicode" or "iso-10646-ucs-2" => 1200,
            "utf-16be" or "unicodefffe" => 1201,
            "ascii" or "us-ascii" or "ansi_x3.4-1968" or "x-user-defined" => 1252,
            "iso-8859-1" or "latin1" or "l1" or "csisolatin1" or "iso-ir-100" or "cp819" or "ibm819" => 1252,
            "windows-31j" or "ms932" => 932,
            "windows-949" => 949,
            "x-gbk" or "gb_2312" => 936,
            "866" => 866,
            "mac" or "csmacintosh" or "x-mac-roman" => 10000,
            "x-mac-ukrainian" => 10007,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(name)?.CodePage,
        };

    /// <summary>On the web, these labels mean a larger character set than they name.</summary>
    private static int Superset(int codePage) =>
        codePage switch
        {
            28599 => 1254,
            936 => 54936,
            51949 => 949,
            _ => codePage,
        };

    [GeneratedRegex("^iso[-_]?8859[-_]?([0-9]+)(:[0-9]+)?$")]
    private static partial Regex IsoPart();

    [GeneratedRegex("^(?:x-)?cp(125[0-8])$")]
    private static partial Regex WindowsPage();
}
