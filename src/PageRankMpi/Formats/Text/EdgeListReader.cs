using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads a link a line: a source, a target and perhaps a weight.</summary>
internal static class EdgeListReader
{
    public static Contents Read(Reading reading)
    {
        var sample = new TextSample(reading.File);
        var layout = TableLayout.Of(sample, reading.Options);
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
        {
            reading.Notes.Add(
                $"line {header.Number}, {Printable.Quote(header.Text)}, "
                    + $"is taken as a header ({ReadSetting.Header} no makes it a link)"
            );
        }
        bool present = layout.Weight >= 0 && (sample.Lines.Count > 0 || reading.Options.Weights == WeightUse.Require);
        if (reading.Options.Weights == WeightUse.IfPresent && sample.Lines.Count > 0)
        {
            present &=
                sample.Lines[^1].Split(layout.Separator, layout.Header is not null).ElementAtOrDefault(layout.Weight)
                    is { } last
                && TextSample.IsNumber(last);
        }

        // Loose links take 8 bytes each and are copied once. Later lines are longer than the first, so this guesses
        // low.
        double links =
            sample.Lines.Count == 0
                ? 0
                : reading.File.Length / Math.Max(20.0, 1.5 * sample.Lines[^1].End / sample.Lines.Count);
        (reading.Options.Budget with { LinkCopies = reading.World.Size == 1 ? 3 : 4 }).Require(
            reading.World,
            0,
            Math.Max(0, links),
            weighted: false
        );

        var text = new ParallelText(
            reading.Machine,
            reading.File,
            layout.Header?.End ?? 0,
            layout.Quoted ? layout.Separator : default
        );
        Contents contents = ListReading.Read(reading, reading.UseWeights(present), parts =>
        {
            EdgeLineParser[] parsers = Array.ConvertAll(parts, part => new EdgeLineParser(layout, part));
            text.Parse(
                (thread, block) =>
                {
                    reading.Options.Cancellation.ThrowIfCancellationRequested();
                    parsers[thread].Parse(block);
                }
            );
        });

        // KONECT and SNAP say on their first line whether the links have a direction.
        return contents with
        {
            Undirected = declaration is ["%", "sym", ..] or ["#", "Undirected", "graph" or "graph:", ..],
        };
    }
}
