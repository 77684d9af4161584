using System.Collections;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// The lines of <c>id TAB name</c> that this rank has read. The ids join the links' ends and are numbered with them.
/// The names wait in temporary files, first here and then on the ranks that own their pages.
/// </summary>
internal sealed class NamesFile : IDisposable
{
    private const int ChunksPerRound = 8;

    private readonly Reading _reading;
    private readonly string _path;
    private readonly LabelledLinks[] _parts;
    private readonly SpillFile[] _names;

    private NamesFile(Reading reading, LabelledLinks[] parts)
    {
        _reading = reading;
        _path = reading.Options.Names!;
        _parts = parts;
        _names = Array.ConvertAll(parts, _ => new SpillFile());
    }

    /// <summary>Reads the names of an edge or adjacency list, to which they add their pages.</summary>
    public static NamesFile Read(Reading reading, LabelledLinks[] parts) => Read(reading, parts, numbered: null);

    /// <summary>Reads names for a file that has declared its pages, and numbered them.</summary>
    public static NamesFile ForNumberedPages(Reading reading, Labels labels)
    {
        if (labels is not NumberedLabels { Pages: <= RowBlock.MaxPages } numbered)
        {
            throw new InputException(
                $"{reading.File.Title}: found pages that have names already, "
                    + $"expected numbered ones for {ReadSetting.Names}"
            );
        }
        int threads = reading.Machine.Team.Size;
        return Read(reading, [.. Enumerable.Range(0, threads).Select(_ => new LabelledLinks(false))], numbered);
    }

    /// <summary>Sends the names to their pages. A page that has none keeps its id. The ids are used up.</summary>
    /// <param name="pages">As <see cref="Contents.Pages"/>.</param>
    public Labels Apply(Labels ids, Partition partition, NativeArray<PageId>? pages)
    {
        ICommunicator world = _reading.World;
        using Labels own = ids.MoveTo(world, partition);
        var named = new BitArray(partition.Counts[world.Rank]);
        var records = new SpillFile();
        var labels = new SpilledLabels(partition, world.Rank, records);
        try
        {
            foreach (NativeArray<byte> arrived in Rounds(partition, pages))
            {
                world.Together(() =>
                {
                    SpilledLabels.ForEachRecord(arrived.Span, (row, name) =>
                    {
                        if (named[row])
                            throw SecondName(own.NameOf(row), name);
                        named[row] = true;
                    });
                    records.Add(arrived.Span);
                });
            }
            KeepIds(own, named, records);
            return labels;
        }
        catch (InputException)
        {
            labels.Dispose();
            throw;
        }
        finally
        {
            Dispose();
        }
    }

    public void Dispose()
    {
        Array.ForEach(_names, names => names.Dispose());
        Array.ForEach(_parts, part => part.Named.Dispose());
    }

    private static NamesFile Read(Reading reading, LabelledLinks[] parts, NumberedLabels? numbered)
    {
        var names = new NamesFile(reading, parts);
        try
        {
            using var file = InputFile.Open(reading.World, names._path, reading.Options.Encoding);
            NameLineParser.Parse(reading, file, parts, names._names, numbered);
            return names;
        }
        catch (InputException)
        {
            names.Dispose();
            throw;
        }
    }

    private InputException SecondName(string id, ReadOnlySpan<byte> name) =>
        new($"{_path}: found the id {Printable.Quote(id)} a second time, as {Printable.Quote(name)}; expected it once");

    /// <summary>The records that reach this rank, a few megabytes at a time.</summary>
    private IEnumerable<NativeArray<byte>> Rounds(Partition partition, NativeArray<PageId>? pages)
    {
        ICommunicator world = _reading.World;
        using var arena = new Arena();
        NativeArray<byte> chunk = arena.New<byte>(0);
        NativeArray<byte> arrived = arena.New<byte>(0);
        NativeArray<byte>[] leaving = [.. Enumerable.Range(0, world.Size).Select(_ => arena.New<byte>(0))];
        long[] done = new long[_names.Length];
        Queue<(int Thread, int Chunk)> left = new(
            _names.SelectMany((names, thread) => Enumerable.Range(0, names.Chunks).Select(index => (thread, index)))
        );
        while (world.Any(left.Count > 0))
        {
            for (int taken = 0; taken < ChunksPerRound && left.TryDequeue(out (int Thread, int Chunk) next); taken++)
            {
                _names[next.Thread].Read(next.Chunk, chunk);
                Address(chunk.Span, next.Thread);
            }
            long[] counts = world.SwapCounts(Array.ConvertAll(leaving, records => records.Length));
            arrived.Resize(counts.Sum());
            world.Transfer(
                [.. leaving.Select((records, peer) => Message.Of(peer, records, 0, records.Length))],
                Message.PerRank(arrived, counts)
            );
            Array.ForEach(leaving, records => records.Resize(0));
            yield return arrived;
        }

        void Address(ReadOnlySpan<byte> lines, int thread)
        {
            while (lines.IndexOf((byte)'\n') is >= 0 and int length)
            {
                int end = _parts[thread].Named[done[thread]++];
                PageId page = pages?[end] ?? new PageId(end);
                int owner = partition.Owner(page);
                SpilledLabels.AddRecord(leaving[owner], (int)(page - partition.First(owner)), lines[..length]);
                lines = lines[(length + 1)..];
            }
        }
    }

    private void KeepIds(Labels ids, BitArray named, SpillFile records)
    {
        long unnamed = 0;
        IEnumerable<int> rows = Enumerable.Range(0, named.HasAllSet() ? 0 : named.Length).Where(row => !named[row]);
        _reading.World.Together(() => unnamed = SpilledLabels.Spill(ids, rows, records));
        if (_reading.World.Sum(unnamed) is > 0 and long total)
            _reading.Notes.Add($"pages that have no name in {_path}, and so keep their ids: {total:N0}");
    }
}
