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
    public bool TryName(IEnumerable<byte[]> names)
    {
        _reading.CheckDeclaredPages(Pages, _links);
        using var table = new NameTable();
        foreach (byte[] name in names)
        {
            if (!Utf8.IsValid(name) && !Notes.Contains(Reading.LegacyNote))
                Notes.Add(Reading.LegacyNote);
            if (
                name.Length == 0
                || table.Names.Count != table.Intern(Utf8.IsValid(name) ? name : LabelledLinks.FromLegacy(name))
            )
            {
                Notes.Add(
                    $"the file's labels do not tell the pages apart ({Files.Printable.Quote(name)}), "
                        + "so their ids are used"
                );
                return false;
            }
        }

        _names = table.Names.Clone();
        return true;
    }

    private Contents Run(Action<SerialReading> parse)
    {
        ICommunicator world = _reading.World;
        NativeArray<Link>? plain =
            _reading.Options.Weights != WeightUse.Ignore ? null : Dealer<Link>.Deal(world, dealer =>
                {
                    _deal = (source, target, _) => dealer.Add(new Link(source, target));
                    parse(this);
                });
        using NativeArray<WeightedLink>? heavy = plain is not null ? null : Dealer<WeightedLink>.Deal(world, dealer =>
            {
                _deal = (source, target, weight) => dealer.Add(new WeightedLink(source, target, weight));
                parse(this);
            });

        int pages = _reading.CheckDeclaredPages(world.Broadcast(Pages), world.Broadcast(_links));
        if (_mirrored)
            Notes.Add("the file's undirected edges count both ways");
        if (_sawBadWeight && heavy is not null)
            Notes.Add("the weights are left out, since some are negative or out of range");
        bool weighted = _reading.UseWeights(world.Broadcast(_sawWeight && !_sawBadWeight));
        LinkList list = plain is not null ? new LinkList(plain, null) : new LinkList(weighted);
        for (long i = 0; i < heavy?.Length; i++)
            list.Add(heavy[i].Source, heavy[i].Target, heavy[i].Weight);

        Labels labels = world.Broadcast(_names is null)
            ? new NumberedLabels(pages, world.Broadcast(FirstLabel))
            : new TextLabels(Partition.FromCounts(world, world.Rank == 0 ? pages : 0), _names ?? new NameList());
        return new Contents(labels) { Lists = [list], Undirected = world.Broadcast(Undirected) };
    }

    private readonly record struct WeightedLink(int Source, int Target, double Weight);
}
