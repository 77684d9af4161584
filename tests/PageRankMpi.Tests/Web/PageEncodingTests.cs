using System.Text;
using PageRankMpi.Web;

namespace PageRankMpi.Tests;

internal sealed class PageEncodingTests
{
    [TestCase("charset=\"utf-8\"", "<meta charset=koi8-r>", 65001, "é")]
    [TestCase("charset=utf-16le", "", 1200, "é日")]
    [TestCase("charset=utf-16be", "", 1201, "é日")]
    [TestCase("charset=windows-31j", "", 932, "日本①")]
    [TestCase("charset=iso-8859-1", "", 1252, "€")]
    [TestCase("charset=koi8-r, text/html", "", 20866, "да")]
    [TestCase("charset=unheard-of", "<meta charset='windows-1251'>", 1251, "да")]
    [TestCase("", "<?xml version='1.0' encoding='iso-8859-2'?>", 28592, "ř")]
    [TestCase("", "<!-- <meta charset=koi8-r> --><meta name=x content='charset=koi8-r'>", 65001, "да")]
    [TestCase("", "<meta http-equiv=Content-Type content='text/html; charset=gb2312'>", 54936, "中文𠀀")]
    [TestCase("", "<meta charset=utf-16>", 65001, "é")]
    [TestCase("charset=koi8-r", "\uFEFF", 65001, "é")]
    [TestCase("", "", 1252, "café")]
    public void TheRightDeclarationDecides(string parameters, string opening, int codePage, string word)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] body = encoding.GetBytes($"{opening}<p>{word}</p>");
        MediaType type = MediaType.Of([$"text/html; {parameters}"])!;
        Assert.That(PageEncoding.Decode(body, type).Text, Does.EndWith($"<p>{word}</p>"));
    }

    [TestCase(65001, "utf8 unicode-1-1-utf-8 unicode11utf8 x-unicode20utf8")]
    [TestCase(1200, "utf-16 ucs-2 unicode")]
    [TestCase(1252, "ascii us-ascii latin1 l1 cp1252 x-user-defined")]
    [TestCase(1250, "cp1250 x-cp1250")]
    [TestCase(1251, "cp1251")]
    [TestCase(1253, "windows-1253")]
    [TestCase(1254, "iso-8859-9 latin5")]
    [TestCase(1255, "windows-1255")]
    [TestCase(1256, "windows-1256")]
    [TestCase(1257, "windows-1257")]
    [TestCase(1258, "windows-1258")]
    [TestCase(874, "tis-620 iso-8859-11 windows-874")]
    [TestCase(866, "ibm866 866")]
    [TestCase(932, "shift_jis shift-jis sjis x-sjis ms932 ms_kanji")]
    [TestCase(51932, "euc-jp x-euc-jp")]
    [TestCase(50220, "iso-2022-jp")]
    [TestCase(949, "euc-kr ks_c_5601-1987 windows-949 korean")]
    [TestCase(950, "big5 big5-hkscs x-x-big5")]
    [TestCase(54936, "gbk gb18030 x-gbk chinese")]
    [TestCase(21866, "koi8-u koi8-ru")]
    [TestCase(28595, "iso-8859-5 cyrillic")]
    [TestCase(28597, "iso-8859-7 greek")]
    [TestCase(28603, "iso-8859-13")]
    [TestCase(28605, "iso-8859-15 l9")]
    [TestCase(10000, "macintosh x-mac-roman")]
    [TestCase(10007, "x-mac-cyrillic")]
    public void LabelsMeanWhatTheyDoOnTheWeb(int codePage, string labels) =>
        Assert.That(labels.Split(' ').Select(label => EncodingLabels.Find(label)?.CodePage), Is.All.EqualTo(codePage));
}
