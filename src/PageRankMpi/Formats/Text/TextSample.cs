using System.Globalization;
using System.Text;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>A line at the head of a file, with its number and the offset that follows it.</summary>
internal sealed record SampleLine(byte[] Bytes, int Number, int End)
{
    public string Text => Encoding.UTF8.GetString(Fields.Trim(Bytes));

    /// <summary>A word that is known to be an integer.</summary>
    public long Integer(int word) => long.Parse(Split()[word], CultureInfo.InvariantCulture);

    public string[] Split(byte separator = Fields.Blanks, bool keepEmpty = false)
    {
        var fields = new Fields(separator, keepEmpty);
        string[] texts = new string[fields.Split(Bytes)];
        for (int i = 0; i < texts.Length; i++)
            texts[i] = Encoding.UTF8.GetString(fields.Get(Bytes, i));
        return texts;
    }
}

/// <summary>The first lines of a file that are neither empty nor comments, from which its layout is told.</summary>
internal sealed class TextSample
{
    private const int MostLines = 200;

    public TextSample(InputFile file)
    {
        Name = file.Name;
        Extension = file.Extension;
        byte newline = (byte)(file.BareReturns ? '\r' : '\n');
        int start = 0;
        for (int number = 1; start < file.Head.Length && Lines.Count < MostLines; number++)
        {
            int end = Array.IndexOf(file.Head, newline, start) + 1;
            if (end == 0 && !file.HeadIsAll && Lines.Count > 1)
                break;
            end = end == 0 ? file.Head.Length : end;
            var line = new SampleLine(file.Head.AsSpan(start..end).TrimEnd(newline).ToArray(), number, end);
            if (!Comments.IsEmptyOrComment(line.Bytes))
                Lines.Add(line);
            else if (Lines.Count == 0)
                Preamble.Add(line.Text);
            start = end;
        }

        IsAll = file.HeadIsAll && start == file.Head.Length;
    }

    public string Name { get; }

    public string Extension { get; }

    public List<SampleLine> Lines { get; } = [];

    /// <summary>The comments above the first line.</summary>
    public List<string> Preamble { get; } = [];

    public bool IsAll { get; }

    public static bool IsNumber(string text) => Fields.TryNumber(Encoding.UTF8.GetBytes(text), out _);

    public static bool IsInteger(string text) =>
        text.Length is > 0 and < 19 && !text.AsSpan().ContainsAnyExceptInRange('0', '9');
}
