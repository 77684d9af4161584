using PageRankMpi.Formats.Tables;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads a link a line: a source, a target and perhaps a weight, among any other columns.</summary>
internal static class EdgeListReader
{
    public static Contents Read(Reading reading)
    {
        var sample = new TextSample(reading.File);
        ReadOptions options = reading.Options;
        if (reading.File.FirstLineRepeats && options.Header is null && StartsWithWords(sample))
            options = options with { Header = true };
        var layout = TableLayout.Of(sample, options);

        // KONECT and SNAP say on their first line what kind of graph follows.
        string[] declaration = sample.Preamble.FirstOrDefault()?.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            ?? [];
        if (declaration is ["%", "bip", ..] && reading.Options.Format is null)
        {
            throw InputException.AtLine(
                reading.File.Name,
                1,
                "found a bipartite KONECT graph, whose columns number different things, "
                    + $"expected one set of pages; {ReadSetting.Format} edges reads it as one"
            );
        }

        if (layout.Header is { } header)
            reading.Notes.Add(HeaderRow.Note(layout.Table, "line", header.Text));
        RequireMemory(reading, sample);
        bool weighted = reading.UseWeights(HasWeights(layout, reading.Options.Weights));
        Contents contents = TableLinks.Read(reading, layout.Table, layout.Plan, weighted, rows =>
            Scan(reading, layout, new PartAgreement(layout, sample, options), rows)
        );
        return contents with
        {
            Undirected = declaration is ["%", "sym", ..] or ["#", "Undirected", "graph" or "graph:", ..],
        };
    }

    /// <summary>Whether the first line holds only words that no other line has, and so is no repeated link.</summary>
    private static bool StartsWithWords(TextSample sample)
    {
        if (sample.Lines is not [{ Number: 1 } first, _, ..])
            return false;
        byte separator = TableLayout.SeparatorOf(sample);
        string[] words = first.Split(separator);
        return !words.Any(TextSample.IsNumber)
            && !sample.Lines.Skip(1).Any(line => line.Split(separator).Intersect(words).Any());
    }

    private static void Scan(Reading reading, TableLayout layout, PartAgreement agreement, LinkRows[] rows)
    {
        EdgeLineParser[] parsers = Array.ConvertAll(rows, own => new EdgeLineParser(layout, own));
        var text = new ParallelText(
            reading.Machine,
            reading.File,
            layout.BodyStart,
            layout.Quoted ? layout.Separator : default
        )
        {
            BodyStartOfPart = agreement.BodyStart,
        };
        text.Parse(
            (thread, block) =>
            {
                reading.Options.Cancellation.ThrowIfCancellationRequested();
                parsers[thread].Parse(block);
            }
        );
    }

    private static bool HasWeights(TableLayout layout, WeightUse use)
    {
        if (layout.Plan.Weight < 0 || layout.Table.Rows is not [.., SampleRow last])
            return layout.Plan.Weight >= 0 && use == WeightUse.Require;
        return use != WeightUse.IfPresent
            || layout.WeightKey is not null
            || TextSample.IsNumber(last[layout.Plan.Weight]);
    }

    /// <summary>
    /// Loose links take 8 bytes each. Later lines are longer than the first, so this guesses low.
    /// </summary>
    private static void RequireMemory(Reading reading, TextSample sample)
    {
        if (sample.Lines.Count == 0 || reading.Options.Where.Count > 0)
            return;
        double lineBytes = Math.Max(20.0, 1.5 * sample.Lines[^1].End / sample.Lines.Count);
        double links = Math.Max(0, reading.File.Length / lineBytes);
        (reading.Options.Budget with { LinkCopies = 2 }).Require(reading.World, 0, links, weighted: false);
    }
}
