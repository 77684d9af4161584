using System.Globalization;
using System.Text;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;

namespace PageRankMpi.Formats.Text;

/// <summary>A line at the head of a file, with its number and the offset that follows it.</summary>
internal sealed record SampleLine(byte[] Bytes, int Number, int End)
{
    public string Text => Encoding.UTF8.GetString(Fields.Trim(Bytes));

    /// <summary>A word that is known to be an integer.</summary>
    public long Integer(int word) => long.Parse(Split()[word], CultureInfo.InvariantCulture);

    /// <summary>Whether the line is several words, and a letter occurs only in those that are quoted.</summary>
    public bool QuotesEvery(byte letter)
    {
        var words = new Fields(Fields.Blanks);
        int count = words.Split(Bytes);
        int quoted = 0;
        for (int word = 0; word < count; word++)
            quoted += words.IsQuoted(Bytes, word) ? words.Get(Bytes, word).Count(letter) : 0;
        return count > 1 && quoted == Bytes.AsSpan().Count(letter);
    }

    public string[] Split(byte separator = Fields.Blanks, bool keepEmpty = false, FieldStyle style = FieldStyle.Loose)
    {
        var fields = new Fields(separator, keepEmpty, style);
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
        : this(file.Head, file.HeadIsAll, (byte)(file.BareReturns ? '\r' : '\n'))
    {
        Name = file.Name;
        Extension = file.Extension;
    }

    /// <param name="headIsAll">Whether the text ends with these bytes.</param>
    public TextSample(byte[] head, bool headIsAll, byte newline = (byte)'\n')
    {
        int start = 0;
        for (int number = 1; start < head.Length && Lines.Count < MostLines; number++)
        {
            int end = Array.IndexOf(head, newline, start) + 1;
            if (end == 0 && !headIsAll && Lines.Count > 1)
                break;
            end = end == 0 ? head.Length : end;
            var line = new SampleLine(head.AsSpan(start..end).TrimEnd(newline).ToArray(), number, end);
            if (!Comments.IsEmptyOrComment(line.Bytes))
                Lines.Add(line);
            else
                AddComment(line);
            start = end;
        }

        IsAll = headIsAll && start == head.Length;
    }

    public string Name { get; } = "";

    public string Extension { get; } = "";

    public List<SampleLine> Lines { get; private set; } = [];

    /// <summary>The comments above the first line.</summary>
    public List<string> Preamble { get; } = [];

    /// <summary>The last of those that is not empty.</summary>
    public SampleLine? LastOfPreamble { get; private set; }

    /// <summary>The first comments whose mark could be the first letter of a name.</summary>
    public List<SampleLine> MarkedLines { get; } = [];

    public bool IsAll { get; }

    public static bool IsNumber(string text) => Fields.TryNumber(Encoding.UTF8.GetBytes(text), out _);

    public static bool IsInteger(string text) =>
        text.Length is > 0 and < 19 && !text.AsSpan().ContainsAnyExceptInRange('0', '9');

    /// <summary>The lines as rows, with no header yet. In CSV a row goes on until its quotes are closed.</summary>
    public TableSample AsTable(byte separator, bool keepEmpty = false, FieldStyle style = FieldStyle.Loose)
    {
        bool spansLines = Fields.AlwaysQuotes(separator) || (keepEmpty && separator != Fields.Blanks);
        List<SampleRow> rows = [];
        for (int next = 0; next < Lines.Count; )
        {
            SampleLine record = Lines[next++];
            while (next < Lines.Count && IsOpen(record))
                record = record with { Bytes = [.. record.Bytes, (byte)'\n', .. Lines[next++].Bytes] };
            bool isCutShort = rows.Count > 1 && IsOpen(record);
            if (!isCutShort && record.Split(separator, keepEmpty, style) is { Length: > 0 } cells)
                rows.Add(new SampleRow(record.Number, cells));
        }

        return new TableSample(Name, null, rows);

        bool IsOpen(SampleLine record) =>
            spansLines && Fields.RecordLength([.. record.Bytes, (byte)'\n'], separator) < 0;
    }

    /// <summary>
    /// The same sample, in which the marked lines that have as many fields as others are no comments.
    /// </summary>
    public TextSample WithMarkedRows(byte separator)
    {
        HashSet<int> widths = [.. Lines.Select(line => line.Split(separator).Length)];
        IEnumerable<SampleLine> rows = MarkedLines.Where(line =>
            widths.Count == 0 || widths.Contains(line.Split(separator).Length)
        );
        var wider = (TextSample)MemberwiseClone();
        wider.Lines = [.. Lines.Union(rows).OrderBy(line => line.Number)];
        return wider;
    }

    private void AddComment(SampleLine line)
    {
        if (MarkedLines.Count < MostLines && Comments.MayBeName(line.Bytes))
            MarkedLines.Add(line);
        if (Lines.Count > 0)
            return;
        Preamble.Add(line.Text);
        if (line.Text.Length > 0)
            LastOfPreamble = line;
    }
}
