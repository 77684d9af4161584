using System.Globalization;
using System.Net;
using System.Text;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Studies.Reports;

/// <summary>
/// One HTML page that needs no other file. All text is escaped on its way in, and the page forbids scripts and
/// requests.
/// </summary>
internal sealed class Report(string title)
{
    private const string Head = """
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <link rel="icon" href="data:,">
        <style>
        body { font: 15px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff }
        body { max-width: 1380px; margin: 2em auto; padding: 0 1em }
        h1, p, li { overflow-wrap: anywhere }
        h2 { border-bottom: 1px solid #ccc; margin-top: 1.8em }
        p, ul { max-width: 62em }
        nav a { margin-right: 1.2em; color: #0072b2 }
        .warning { border-left: 4px solid #e69f00; background: #fdf6e7; padding: .5em .8em }
        figure { display: inline-block; vertical-align: top; margin: .6em .6em .6em 0; max-width: 100% }
        figcaption { font-size: 14px; color: #444; padding: .2em 1.5em 0 .6em }
        svg { max-width: 100%; height: auto }
        .table { overflow-x: auto; margin: 1em 0 }
        table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
        th, td { padding: .2em .7em; border-bottom: 1px solid #e3e3e3; text-align: left }
        th, td { overflow-wrap: break-word; max-width: 46em }
        th { border-bottom-color: #555; vertical-align: bottom }
        .number { text-align: right }
        </style>

        """;

    private readonly StringBuilder _lead = new();
    private readonly StringBuilder _opening = new();
    private readonly StringBuilder _findings = new();
    private readonly StringBuilder _contents = new();
    private readonly StringBuilder _body = new();

    public List<Figure> Figures { get; } = [];

    public List<Table> Tables { get; } = [];

    public List<string> Findings { get; } = [];

    public List<(string Name, Timeline Timeline)> Traces { get; } = [];

    /// <summary>A paragraph under the title.</summary>
    public void Introduce(string text, bool warning = false) => _opening.Append(Paragraph(text, warning));

    /// <summary>A result for the list that opens the page.</summary>
    public void Finding(string text)
    {
        Findings.Add(text);
        _findings.Append("<li>").Append(Escaped(text)).Append("</li>\n");
    }

    public void Section(string heading)
    {
        string id = string.Concat(heading.Where(char.IsAsciiLetter)).ToLowerInvariant();
        _contents.Append("<a href=\"#").Append(id).Append("\">").Append(Escaped(heading)).Append("</a> ");
        _body.Append("<h2 id=\"").Append(id).Append("\">").Append(Escaped(heading)).Append("</h2>\n");
    }

    public void Text(string text, bool warning = false) => _body.Append(Paragraph(text, warning));

    public void Add(Chart chart)
    {
        if (chart.Finish() is { } figure)
            Add(figure);
    }

    public void Add(Figure figure) => Place(figure, _body);

    public void Open(Chart chart)
    {
        if (chart.Finish() is { } figure)
            Open(figure);
    }

    /// <summary>Adds the figure that answers a question. The first such stands at the top of the page.</summary>
    public void Open(Figure figure) => Place(figure, _lead.Length == 0 ? _lead : _body);

    public void Add(Table table)
    {
        Tables.Add(table);
        string[] classes =
        [
            .. table.Columns.Select((_, column) => table.HasNumbers(column) ? " class=\"number\"" : ""),
        ];
        _body.Append("<div class=\"table\"><table>\n").Append(Row("th", table.Columns));
        table.Rows.ForEach(row => _body.Append(Row("td", row.Select(Table.Shown))));
        _body.Append("</table></div>\n");

        string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Zip(classes, (cell, kind) => $"<{tag}{kind}>{Escaped(cell)}</{tag}>"))}</tr>\n";
    }

    public string Html()
    {
        string findings = Findings.Count > 0 ? $"<h2>Findings</h2>\n<ul>\n{_findings}</ul>\n" : "";
        string top = _lead.Length > 0 ? $"{_lead}{findings}{_opening}" : $"{_opening}{findings}";
        return $"{Head}<title>{Escaped(title)}</title>\n<h1>{Escaped(title)}</h1>\n"
            + $"{top}<nav>{_contents}</nav>\n{_body}</html>\n";
    }

    private void Place(Figure figure, StringBuilder part)
    {
        Figures.Add(figure);
        part.Append(
                CultureInfo.InvariantCulture,
                $"<figure id=\"figure-{figure.Name}\" style=\"width: {figure.Width}px\">"
            )
            .Append(figure.Svg())
            .Append("<figcaption>")
            .Append(Escaped(figure.Caption))
            .Append("</figcaption></figure>\n");
    }

    private static string Escaped(string text) => WebUtility.HtmlEncode(Printable.Of(text));

    private static string Paragraph(string text, bool warning) =>
        $"<p{(warning ? " class=\"warning\"" : "")}>{Escaped(text)}</p>\n";
}
