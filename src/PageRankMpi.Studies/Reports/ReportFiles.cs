using PageRankMpi.Formats.Files;

namespace PageRankMpi.Studies.Reports;

/// <summary>Writes each figure, table and timeline of a report as files of its own.</summary>
internal static class ReportFiles
{
    public static void Write(Report report, string folder)
    {
        foreach (Table table in report.Tables)
        {
            In("tables", $"{table.Name}.csv").Write(table.WriteCsv);
            In("tables", $"{table.Name}.tex").Write(Latex.Of(table));
        }

        foreach (Figure figure in report.Figures)
        {
            In("figures", $"{figure.Name}.svg").Write(figure.Svg());
            In("figures", $"{figure.Name}.png").Write(figure.WritePng);
            In("figures", $"{figure.Name}.pdf").Write(figure.WritePdf);
            In("figures", $"{figure.Name}.tex").Write(Latex.Of(figure));
        }

        foreach ((string name, Timeline timeline) in report.Traces)
            In("traces", $"{name}.json").Write(timeline.WriteTrace);

        OutputFile In(string kind, string name) => OutputFile.InOwnFolder(Path.Join(folder, kind, name));
    }
}
