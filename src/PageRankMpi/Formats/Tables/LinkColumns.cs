using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>
/// Chooses the columns that hold the links, by their names and their contents. A guess is either proven by the sample
/// or put into a note; between two readings that are about as likely, the table is refused.
/// </summary>
internal sealed class LinkColumns
{
    /// <summary>Pairs are compared among this many columns.</summary>
    private const int MostCompared = 64;

    private static readonly string Overrides = $"{ReadSetting.SourceColumn} and {ReadSetting.TargetColumn}";

    private readonly TableSample _table;
    private readonly ReadOptions _options;
    private readonly ColumnProfile[] _columns;
    private readonly List<string> _notes = [];

    private LinkColumns(TableSample table, ReadOptions options)
    {
        _table = table;
        _options = options;
        _columns =
        [
            .. Enumerable.Range(0, Math.Max(2, table.Width)).Select(column => new ColumnProfile(table, column)),
        ];
    }

    private string[] Names => _table.Names ?? [];

    /// <param name="firstTwoWillDo">
    /// Whether the first two columns are taken when nothing speaks for or against them.
    /// </param>
    public static LinkPlan Choose(TableSample table, ReadOptions options, bool firstTwoWillDo)
    {
        if (table.Names is { Length: < 2 })
            throw NotFound(table);
        return new LinkColumns(table, options).Plan(firstTwoWillDo);
    }

    private static InputException NotFound(TableSample table) =>
        table.Lacks(
            $"a source and a target among them; {ReadSetting.SourceColumn}, "
                + $"{ReadSetting.TargetColumn} and {ReadSetting.WeightColumn} choose, by name or number"
        );

    private LinkPlan Plan(bool firstTwoWillDo)
    {
        (int source, int target) = Given() ?? ByNames() ?? InOrderOfNames(ByContents(firstTwoWillDo));
        bool isGiven = _options.Columns is { Source: not null, Target: not null };
        bool isPlain = (source, target) == (0, 1) && (_table.Names is null || _table.Width == 2);
        if (!isGiven && !isPlain)
        {
            _notes.Add(
                $"links run from {_table.Describe(source)} to {_table.Describe(target)}; {Overrides} choose others"
            );
        }

        int weight = WeightColumn(source, target);
        string[] ends = [.. _table.Column(source).Concat(_table.Column(target)).Where(cell => cell.Length > 0)];
        return new LinkPlan(source, target)
        {
            Weight = weight,
            Marks = weight < 0 ? DecimalMarks.None : WeightParser.MarksOf(_table.Column(weight)),
            Direction = KnownExports.DirectionColumn(_table),
            Filters = KnownExports.Filters(_table, _options.Where, _notes),
            HasIntegerPages = !_options.AsTyped && ends.All(WholeNumbers.IsWhole) && ends.Any(TextSample.IsInteger),
            Notes = _notes,
        };
    }

    private int Place(string choice) => _table.Find(choice) is >= 0 and int column ? column : throw NotFound(_table);

    /// <summary>
    /// If the user gives one end, the other has a usual name, or is the only column that could be it.
    /// </summary>
    private (int, int)? Given()
    {
        ColumnChoice choice = _options.Columns;
        if ((choice.Source ?? choice.Target) is not { } either)
            return null;
        int source = choice.Source is null ? Other(ColumnNames.SourcesIn(Names)) : Place(choice.Source);
        int target = choice.Target is null ? Other(ColumnNames.TargetsIn(Names)) : Place(choice.Target);
        return source != target ? (source, target) : throw NotFound(_table);

        int Other(List<int> named)
        {
            int taken = Place(either);
            named.Remove(taken);
            if (named.Count > 0)
                return named.OrderByDescending(column => Fit(taken, column)).First();
            return Candidates().FindAll(column => column.Index != taken) is [ColumnProfile only]
                ? only.Index
                : throw NotFound(_table);
        }
    }

    private (int, int)? ByNames()
    {
        List<(int Source, int Target)> pairs = ColumnNames.EndsIn(Names);
        if (!ColumnNames.HasUsualEnds(Names))
            pairs.RemoveAll(pair => _columns[pair.Source].IsTime);

        // The order is stable, so among equals the likeliest names win.
        return pairs.Count == 0 ? null : pairs.OrderByDescending(pair => Fit(pair.Source, pair.Target)).First();
    }

    /// <summary>How well two columns' contents suit a source and a target, which draw on the same pages.</summary>
    private int Fit(int source, int target)
    {
        ColumnProfile from = _columns[source];
        ColumnProfile to = _columns[target];
        bool[] virtues = [from.Kind == to.Kind, from.Overlap(to) > 0, !from.HasGaps && !to.HasGaps];
        return virtues.Count(virtue => virtue);
    }

    /// <summary>The columns that could hold pages.</summary>
    private List<ColumnProfile> Candidates()
    {
        List<int> weights = _options.Columns.Weight is { } given ? [Place(given)] : ColumnNames.WeightsIn(Names);
        return
        [
            .. _columns
                .Take(MostCompared)
                .Where(column =>
                    !column.IsRowNumber
                    && !column.IsTime
                    && !weights.Contains(column.Index)
                    && (column.Kind != CellKind.Empty || _table.Rows.Count == 0)
                ),
        ];
    }

    /// <summary>Links run from u to v, also where v comes first, as it may among the keys of a JSON object.</summary>
    private (int, int) InOrderOfNames((int First, int Second) pair) =>
        ColumnNames.AreTwins(_table.NameOf(pair.Second), _table.NameOf(pair.First)) ? (pair.Second, pair.First) : pair;

    private (int, int) ByContents(bool firstTwoWillDo)
    {
        bool isDeclared = _table.Names is null && _options.Format is "edges" or "csv";
        if (_columns.Length == 2 || isDeclared)
            return (0, 1);
        List<ColumnProfile> candidates = Candidates();
        if (_columns[0].Overlap(_columns[1]) > 0 && _columns[0].Kind == CellKind.Time && _table.Names is null)
            return (0, 1);
        if (candidates is not [ColumnProfile first, ColumnProfile second, ..])
        {
            // Dates can be pages too.
            return firstTwoWillDo && !_columns[0].IsRowNumber ? (0, 1) : throw NotFound(_table);
        }

        if (candidates.Count == 2)
            return (first.Index, second.Index);
        ColumnProfile third = candidates[2];
        bool nextTwoMatch = second.Kind == third.Kind && third.Kind != CellKind.Fraction;
        if (nextTwoMatch && (first.IsUnique || first.HoldsEpochs) && IsNoSource(first, second, third))
            return (second.Index, third.Index);
        if (first.Overlap(second) > 0 && (first.Kind == second.Kind || firstTwoWillDo))
            return (first.Index, second.Index);
        if (second.IsConstant && first.Kind == third.Kind && first.Kind != second.Kind && first.Overlap(third) >= 0.3)
            return (first.Index, third.Index);
        if (SharedPages(candidates) is { } shared)
            return shared;
        if (!firstTwoWillDo)
            throw NotFound(_table);
        if (nextTwoMatch && CouldBeLinks(second, third) && second.Overlap(third) >= 0.5 && _table.Rows.Count > 3)
        {
            NoteOtherReading(
                $"{_table.Describe(first.Index)} and {_table.Describe(second.Index)} share no page in the first rows",
                second,
                third
            );
        }
        return (first.Index, second.Index);
    }

    /// <summary>
    /// Whether a first column of distinct values only identifies the rows. It could also be the sources of a
    /// tree or a path, in which each page has one link, with weights in the third column.
    /// </summary>
    private bool IsNoSource(ColumnProfile first, ColumnProfile second, ColumnProfile third)
    {
        double asSource = first.Overlap(second);
        double asNumber = CouldBeLinks(second, third) ? second.Overlap(third) : 0;
        bool named = _table.Names is not null;
        bool twinsFollow =
            ColumnNames.AreTwins(second.Name, third.Name) && !ColumnNames.AreTwins(first.Name, second.Name);
        if (twinsFollow || ColumnNames.Plain(first.Name) is "index" or "idx" or "level0")
            return true;
        bool nextTwoShare = second.IsNumeric ? asNumber >= 0.3 : asNumber > 0;
        if (asSource == 0 && nextTwoShare && (named || first.Rises || first.HoldsEpochs))
            return true;
        if (!first.CountsRows)
        {
            if ((asSource == 0 && first.Rises) || (asNumber > asSource && nextTwoShare))
                NoteOtherReading($"{_table.Describe(first.Index)} may hold times or ids of rows", second, third);
            return false;
        }

        if (ColumnNames.AreTwins(first.Name, second.Name))
            return false;
        if (named && asNumber > asSource)
            return true;
        bool isCalledId =
            ColumnNames.Plain(first.Name) is "id" or "key" or "no" or "nr" or "edge" or "edgeid" or "linkid";
        if (isCalledId ? 2 * asNumber >= asSource : asNumber > Math.Max(asSource, 0.5))
            throw Ambiguous((first, second), (second, third));
        NoteOtherReading($"{_table.Describe(first.Index)} counts the rows", second, third);
        return false;
    }

    /// <summary>A few targets beside small weights also share values, but as links many would be self-links.</summary>
    private bool CouldBeLinks(ColumnProfile source, ColumnProfile target)
    {
        int selfLinks = _table.Rows.Count(row => row[source.Index] == row[target.Index]);
        return !source.IsNumeric || (!source.IsConstant && !target.IsConstant && 5 * selfLinks <= _table.Rows.Count);
    }

    /// <summary>The one pair of columns of names that have some in common, or that both hold URLs.</summary>
    private (int, int)? SharedPages(List<ColumnProfile> candidates)
    {
        List<ColumnProfile> texts = candidates.FindAll(column =>
            column.Kind is CellKind.Text or CellKind.Url && !column.HasGaps
        );
        List<(ColumnProfile From, ColumnProfile To)> pairs =
        [
            .. from source in texts
            from target in texts
            where source.Index < target.Index && source.Kind == target.Kind
            where source.Kind == CellKind.Url || source.Overlap(target) > 0
            select (source, target),
        ];
        return pairs switch
        {
            [] => null,
            [var only] => (only.From.Index, only.To.Index),
            [var one, var other, ..] => throw Ambiguous(one, other),
        };
    }

    private void NoteOtherReading(string reason, ColumnProfile source, ColumnProfile target) =>
        _notes.Add($"{reason}; if the links are in the next two columns, use {Flags(source, target)}");

    private InputException Ambiguous(
        (ColumnProfile From, ColumnProfile To) one,
        (ColumnProfile From, ColumnProfile To) other
    )
    {
        return new InputException(
            $"{_table.File}: found two likely readings, expected one: {Show(one.From, one.To)}, "
                + $"or {Show(other.From, other.To)}"
        );

        string Show(ColumnProfile source, ColumnProfile target)
        {
            SampleRow row = _table.Rows[0];
            return $"links such as {Files.Printable.Quote(row[source.Index])} -> "
                + $"{Files.Printable.Quote(row[target.Index])} ({Flags(source, target)})";
        }
    }

    private static string Flags(ColumnProfile source, ColumnProfile target) =>
        $"{ReadSetting.SourceColumn} {source.Index + 1} {ReadSetting.TargetColumn} {target.Index + 1}";

    private int WeightColumn(int source, int target)
    {
        if (_options.Columns.Weight is { } given)
            return Place(given);
        ColumnProfile[] others =
        [
            .. _columns.Where(column => column.Index != source && column.Index != target && !column.IsRowNumber),
        ];
        int[] named =
        [
            .. ColumnNames
                .WeightsIn(Names)
                .Append(_table.Find("n"))
                .Where(place => others.Any(other => other.Index == place)),
        ];
        if ((named.Length > 0 ? _columns[named[0]] : UnnamedWeight(others, Math.Max(source, target))) is not { } weight)
            return -1;

        // Times and row numbers are weights only for a user who insists.
        bool isDoubtful =
            named.Length == 0
            && (
                weight.IsTime
                || weight.HoldsEpochs
                || (weight.CountsRows && ColumnNames.Plain(weight.Name) is "id" or "index" or "key")
            );
        if (isDoubtful && _options.Weights == WeightUse.Ignore)
            return -1;
        if (
            _options.Weights != WeightUse.Ignore
            && (isDoubtful || others.Length > 1 || (named.Length == 0 && _table.Names is not null))
        )
        {
            string doubt = isDoubtful ? ", although it seems to hold times or ids" : "";
            _notes.Add(
                $"the weights are those of {_table.Describe(weight.Index)}{doubt}; "
                    + $"{ReadSetting.WeightColumn} chooses another"
            );
        }

        return weight.Index;
    }

    /// <summary>
    /// The column of numbers that follows the ends. Under the usual names it must be the only other one.
    /// </summary>
    private ColumnProfile? UnnamedWeight(ColumnProfile[] others, int lastEnd)
    {
        if (others.Length > 1 && ColumnNames.HasUsualEnds(Names))
            return null;
        ColumnProfile? next = Array.Find(others, column => column.Index > lastEnd);
        return next is not null && _table.Column(next.Index).Any(TextSample.IsNumber) ? next : null;
    }
}
