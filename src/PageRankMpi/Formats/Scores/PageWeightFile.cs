using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Formats.Text;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Scores;

/// <summary>
/// Reads a table of pages and weights, such as a personalization or earlier scores. Every rank gets them, a batch at a
/// time.
/// </summary>
internal static partial class PageWeightFile
{
    private const int BatchRows = 1 << 14;

    /// <summary>Other spellings of a name, which are tried in turn if the graph has no page of that name.</summary>
    private static readonly Func<string, string>[] Respellings =
    [
        name => Escape().Replace(name, Unescaped),
        name =>
            new SampleLine(Encoding.UTF8.GetBytes(name), 0, 0).Split((byte)'\n', keepEmpty: true).FirstOrDefault(""),
        name => Encoding.UTF8.GetString(SpreadsheetText.Restored(Encoding.UTF8.GetBytes(name))),
        name => Encoding.UTF8.GetString(SpreadsheetText.Defused(Encoding.UTF8.GetBytes(name))),
        name => Encoding.UTF8.GetString(WholeNumbers.Plain(Encoding.UTF8.GetBytes(name))),
    ];

    public static IEnumerable<WeightedPages> Read(Machine machine, string path, PageLookup lookup)
    {
        ICommunicator world = machine.World;
        using var file = InputFile.Open(world, path);
        using var table = Table.Open(machine, file);
        TableSample sample = WithHeader(table.Sample, names => ArePages(lookup, names));
        (int page, int weight) = sample.Names is null ? (0, 1) : Columns(sample, names => ArePages(lookup, names));
        var weights = new WeightColumn(table, sample, weight);
        using IEnumerator<Cells> rows = table.Rows([page, weight], sample.HeaderNumber).GetEnumerator();
        for (bool more = true; more; )
        {
            var batch = new WeightedPages();
            world.OnRoot(() =>
            {
                while (batch.Count < BatchRows && (more = rows.MoveNext()))
                    Add(batch, rows.Current);
                weights.Finish();
            });
            more = world.Broadcast(more);
            yield return batch.Broadcast(world);
        }

        void Add(WeightedPages batch, Cells cells)
        {
            bool fits = sample.Names is null
                ? cells.Count == 2
                : cells.Count <= sample.Width && cells.Count > Math.Max(page, weight);
            if (cells.MayBeComment && !(fits && Fields.TryNumber(cells[weight], out double number) && number >= 0))
                return;
            if (!fits && table is TextTable)
                throw table.Fault(cells.Number, $"found {cells.Quote()}, expected a page and a weight");
            double value = weights.Parse(cells);
            if (value is not (>= 0 and <= Reading.HeaviestWeight))
            {
                throw table.Fault(
                    cells.Number,
                    $"found {Printable.Quote(cells[weight])}, expected a weight from 0 to 1e250"
                );
            }
            ReadOnlySpan<byte> name = table is TextTable { IsOurCsv: true }
                ? SpreadsheetText.Restored(cells[page])
                : cells[page];
            if (!cells.MayBeComment || page == 0)
                batch.Add(InUtf8(name), value, cells.Number, cells.MayBeComment);
        }
    }

    /// <summary>
    /// As <see cref="PageLookup.Match"/>, but a name may also be escaped, quoted or padded as files have it, and a
    /// line that starts like a comment is one unless it names a page.
    /// </summary>
    public static int[] Match(PageLookup lookup, WeightedPages batch, Action<int, double> found)
    {
        int[] unknown = lookup.Match(batch, found);
        foreach (Func<string, string> respell in Respellings)
        {
            if (unknown.Length == 0)
                break;
            int[] places = unknown;
            IEnumerable<byte[]> names = places.Select(place =>
                Encoding.UTF8.GetBytes(respell(Encoding.UTF8.GetString(batch.Name(place))))
            );
            var again = WeightedPages.Of(names, Array.ConvertAll(places, place => batch.Weights[place]));
            unknown = Array.ConvertAll(lookup.Match(again, found), place => places[place]);
        }

        return Array.FindAll(unknown, place => !batch.MayBeComment[place]);
    }

    public static bool[] ArePages(PageLookup lookup, string[] names)
    {
        bool[] known = [.. names.Select(_ => true)];
        foreach (int place in Match(lookup, WeightedPages.Of(names.Select(Encoding.UTF8.GetBytes)), (_, _) => { }))
            known[place] = false;
        return known;
    }

    public static ReadOnlySpan<byte> InUtf8(ReadOnlySpan<byte> name) =>
        Utf8.IsValid(name) ? name : LabelledLinks.FromLegacy(name);

    /// <summary>A first row is a header if it names a weight, or if it holds neither a number nor a page.</summary>
    private static TableSample WithHeader(TableSample sample, PageTest arePages)
    {
        if (
            PageColumn.UnderKnownHeader(sample, cells =>
                ColumnNames.ScoresIn(cells).Count > 0 && !cells.Any(TextSample.IsNumber)
            ) is
            { } known
        )
        {
            return known;
        }
        if (sample.Rows is not [{ Cells: [_, _, ..] first }, _, ..])
            return sample;

        // pandas writes a series with no name under ',0'.
        bool isHeader = first[0].Length == 0 || (!first.Any(TextSample.IsNumber) && !arePages(first).Contains(true));
        return isHeader ? sample.Under(0) : sample;
    }

    /// <summary>
    /// The weights are in the column that is named so, or else in the only other one that has numbers.
    /// </summary>
    private static (int Page, int Weight) Columns(TableSample table, PageTest arePages)
    {
        List<int> others = [.. Enumerable.Range(0, table.Width)];
        int weight = ColumnNames.ScoresIn(table.Names!).FirstOrDefault(-1);
        others.Remove(weight);

        // An index with no name holds the pages only if nothing else does.
        List<int> named = others.FindAll(column => !new ColumnProfile(table, column).IsRowNumber);
        bool indexHasPages = named.Count < (weight < 0 ? 2 : 1);
        (int page, int pages) = PageColumn.Find(table, indexHasPages ? others : named, arePages);
        if (table.Width == 2 && weight < 0 && new ColumnProfile(table, 1).IsNumeric)
            return (0, 1);
        if (
            weight < 0
            && named.FindAll(column => column != page && new ColumnProfile(table, column).IsNumeric) is [int only]
        )
        {
            weight = only;
        }
        bool isProven = pages > 0 || others.Count <= 2 || ColumnNames.PagesIn(table.Names!).Contains(page);
        return page >= 0 && weight >= 0 && isProven
            ? (page, weight)
            : throw table.Lacks("a column of pages, and one of numbers or one called 'weight' or 'score'");
    }

    private static string Unescaped(Match escape) =>
        escape.Value[1] switch
        {
            't' => "\t",
            'n' => "\n",
            'r' => "\r",
            _ => $"{(char)int.Parse(escape.ValueSpan[2..], NumberStyles.HexNumber, CultureInfo.InvariantCulture)}",
        };

    /// <summary>What <see cref="Printable"/> makes of a control character.</summary>
    [GeneratedRegex(@"\\([tnr]|u[0-9A-F]{4})")]
    private static partial Regex Escape();
}
