using System.Text.Unicode;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats;

/// <summary>
/// What the parser of a format that cannot be split writes to. It runs on rank 0, and its links are dealt out as they
/// come.
/// </summary>
internal sealed class SerialReading
{
    private const int LinksBetweenReleases = 1 << 20;

    private static readonly Setting BothWays = new(nameof(Undirected));

    private readonly Reading _reading;
    private Action<int, int, double> _deal = (_, _, _) => { };
    private NameList? _names;
    private bool _sawWeight;
    private bool _sawBadWeight;
    private bool _mirrored;
    private long _links;

    private SerialReading(Reading reading) => _reading = reading;

    public long Pages { get; set; }

    /// <summary>The label of page 0, if pages have no names.</summary>
    public long FirstLabel { get; set; }

    /// <summary>Whether every link counts both ways.</summary>
    public bool Undirected { get; set; }

    public List<string> Notes => _reading.Notes;

    public static Contents Read(Reading reading, Action<SerialReading> parse) => new SerialReading(reading).Run(parse);

    /// <summary>For labels alone, where the links have been read in another way.</summary>
    public static Labels ReadLabels(Reading reading, Action<SerialReading> parse)
    {
        var graph = new SerialReading(reading) { _links = RowBlock.MaxPages };
        reading.World.OnRoot(() => parse(graph));
        return graph.ShareLabels((int)reading.World.Broadcast(graph.Pages));
    }

    /// <summary>For a file that is written alike for directed and undirected graphs.</summary>
    public void NoteUnknownDirection()
    {
        if (!_reading.Options.Rules.Undirected)
        {
            Notes.Add(
                $"the file does not say whether links have a direction, so they do; {BothWays} counts them both ways"
            );
        }
    }

    /// <summary>Adds a link. One without a weight, among others that have one, weighs 1.</summary>
    /// <param name="line">Where it stands, or 0 in a binary file.</param>
    public void Link(int source, int target, double? weight = null, long line = 0, bool bothWays = false)
    {
        _reading.Options.Cancellation.ThrowIfCancellationRequested();
        _sawWeight |= weight is not null;
        if (weight is double bad && !Reading.IsWeight(bad))
        {
            string problem = $"found {bad}, {Reading.ExpectedWeight}";
            if (_reading.Options.Weights == WeightUse.Require)
            {
                throw line > 0
                    ? InputException.AtLine(_reading.File.Name, line, problem)
                    : new InputException($"{_reading.File.Name}, link {_links + 1}: {problem}");
            }
            _sawBadWeight = true;
        }

        _links++;
        _deal(source, target, weight ?? 1);
        _mirrored |= bothWays;
        if (bothWays && source != target && !_reading.Options.Rules.Undirected)
            _deal(target, source, weight ?? 1);
    }

    /// <summary>Names the pages, unless a name is empty or repeated. Returns whether it did.</summary>
    /// <param name="isLastChoice">Whether the ids are used if these names fail, which the user is then told.</param>
    public bool TryName(IEnumerable<byte[]> names, bool isLastChoice = true)
    {
        _reading.CheckDeclaredPages(Pages, _links);
        MemoryWatch? watch = MemoryWatch.Current;
        using var table = new NameTable();
        foreach (byte[] name in names)
        {
            watch?.Check();
            bool isUtf8 = Utf8.IsValid(name);
            if (!isUtf8 && !Notes.Contains(Reading.LegacyNote))
                Notes.Add(Reading.LegacyNote);
            int expected = table.Names.Count;
            if (name.Length > 0 && table.Intern(isUtf8 ? name : LabelledLinks.FromLegacy(name)) == expected)
                continue;
            if (isLastChoice)
            {
                Notes.Add(
                    $"the file's labels do not tell the pages apart ({Files.Printable.Quote(name)}), "
                        + "so their ids are used"
                );
            }
            return false;
        }

        if (table.Names.Count != Pages)
        {
            throw new InputException(
                $"{_reading.File.Name}: found {table.Names.Count:N0} names, expected one for each of {Pages:N0} pages"
            );
        }
        _names = table.Names.Clone();
        return true;
    }

    private Contents Run(Action<SerialReading> parse)
    {
        ICommunicator world = _reading.World;
        bool keepsWeights = _reading.Options.Weights != WeightUse.Ignore;
        NativeArray<Link>? plain = keepsWeights ? null : Dealer<Link>.Deal(world, DealPlain);
        using NativeArray<WeightedLink>? heavy = keepsWeights ? Dealer<WeightedLink>.Deal(world, DealWeighted) : null;

        int pages = _reading.CheckDeclaredPages(world.Broadcast(Pages), world.Broadcast(_links));
        if (_mirrored)
            Notes.Add("the file's undirected edges count both ways");
        if (_sawBadWeight && heavy is not null)
            Notes.Add("the weights are left out, since some are negative or out of range");
        bool weighted = _reading.UseWeights(world.Broadcast(_sawWeight && !_sawBadWeight));
        LinkList list = plain is not null ? new LinkList(plain, null) : new LinkList(weighted);
        for (long i = 0; i < heavy?.Length; i++)
        {
            list.Add(heavy[i].Source, heavy[i].Target, heavy[i].Weight);
            if (i % LinksBetweenReleases == 0)
                heavy.DiscardBefore(i);
        }

        return new Contents(ShareLabels(pages)) { Lists = [list], Undirected = world.Broadcast(Undirected) };

        void DealPlain(Dealer<Link> dealer)
        {
            _deal = (source, target, _) => dealer.Add(new Link(source, target));
            parse(this);
        }

        void DealWeighted(Dealer<WeightedLink> dealer)
        {
            _deal = (source, target, weight) => dealer.Add(new WeightedLink(source, target, weight));
            parse(this);
        }
    }

    private Labels ShareLabels(int pages)
    {
        ICommunicator world = _reading.World;
        if (world.Broadcast(_names is null))
            return new NumberedLabels(pages, world.Broadcast(FirstLabel));
        var allOnRoot = Partition.FromCounts(world, world.Rank == 0 ? pages : 0);
        return new TextLabels(allOnRoot, _names ?? new NameList());
    }

    private readonly record struct WeightedLink(int Source, int Target, double Weight);
}
