using System.Text;

namespace PageRankMpi.Studies.Reports;

/// <summary>Tables and figures for a paper. They need the packages booktabs and graphicx.</summary>
internal static class Latex
{
    public static string Of(Table table)
    {
        var text = new StringBuilder(@"\begin{tabular}{");
        text.AppendJoin("", table.Columns.Select((_, column) => table.HasNumbers(column) ? 'r' : 'l'));
        text.Append("}\n\\toprule\n").Append(Row(table.Columns)).Append("\\midrule\n");
        table.Rows.ForEach(row => text.Append(Row(row.Select(Table.Shown))));
        return text.Append("\\bottomrule\n\\end{tabular}\n").ToString();

        static string Row(IEnumerable<string> cells) => string.Join(" & ", cells.Select(Escaped)) + " \\\\\n";
    }

    public static string Of(Figure figure) =>
        $$"""
            \begin{figure}
              \centering
              \includegraphics[width=\linewidth]{{{figure.Name}}.pdf}
              \caption{{{Escaped(figure.Caption)}}}
              \label{fig:{{figure.Name}}}
            \end{figure}

            """;

    private static string Escaped(string text) => string.Concat(text.Select(Escaped));

    private static string Escaped(char letter) =>
        letter switch
        {
            '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{letter}",
            '<' or '>' or '|' => $"${letter}$",
            '[' or ']' or '*' => $"{{{letter}}}",
            '\\' => @"\textbackslash{}",
            '~' => @"\textasciitilde{}",
            '^' => @"\textasciicircum{}",
            'α' => @"$\alpha$",
            'τ' => @"$\tau$",
            'µ' => @"$\mu$",
            '×' => @"$\times$",
            '±' => @"$\pm$",
            '–' => "--",
            _ => $"{letter}",
        };
}
