using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>
/// One file of rows and columns, in any format. It offers a sample, from which the caller chooses columns, and then
/// the rows of those columns.
/// </summary>
internal abstract class Table(Machine machine, InputFile file) : IDisposable
{
    private Stream? _stream;

    public TableSample Sample { get; protected set; } = new(file.Name, null, []);

    /// <summary>What the user should know of how the file was opened. Rank 0 has it.</summary>
    public string? Note { get; protected set; }

    protected Machine Machine { get; } = machine;

    protected InputFile File { get; } = file;

    /// <summary>The file, for a format that is read in no order.</summary>
    protected Stream Stream => _stream ??= File.OpenSeekable();

    /// <summary>What messages call a row.</summary>
    protected virtual string Unit => "row";

    /// <summary>Whether any rank can read a part of the rows. Otherwise rank 0 reads them all.</summary>
    protected virtual bool IsDivisible => false;

    /// <summary>Opens a table of whatever format its first bytes show. Every rank calls this.</summary>
    public static Table Open(Machine machine, InputFile file) =>
        file switch
        {
            _ when ParquetTable.Recognises(file) => new ParquetTable(machine, file).Sampled(),
            _ when ArrowTable.Recognises(file) => new ArrowTable(machine, file).Sampled(),
            _ when ExcelTable.Recognises(file) => new ExcelTable(machine, file, sheet: null).Sampled(),
            _ when NpyTable.Recognises(file) => new NpyTable(machine, file).Sampled(),
            _ when JsonTable.Recognises(file, fewestColumns: 1) => new JsonTable(machine, file).Sampled(),
            _ => new TextTable(machine, file),
        };

    /// <summary>Takes the sample on rank 0, and gives it to all ranks.</summary>
    public Table Sampled()
    {
        TableSample? own = null;
        try
        {
            Machine.World.OnRoot(() => own = Guarded(ReadSample));
        }
        catch (InputException)
        {
            Dispose();
            throw;
        }

        Sample = TableSample.Broadcast(Machine.World, File.Name, own);
        return this;
    }

    /// <summary>All rows below a header, in order, on rank 0 alone. Only the given columns need be filled.</summary>
    public IEnumerable<Cells> Rows(int[] columns, long headerNumber) =>
        File.Parts.Length == 0 ? Rows(columns, headerNumber, 0, 1) : RowsOfParts(columns, headerNumber);

    /// <summary>Passes each row below a header to some thread of some rank. Every rank calls this.</summary>
    public virtual void Scan(int[] columns, long headerNumber, RowAction action)
    {
        if (File.Parts.Length > 0)
        {
            PartSharing.Read(Machine, File, IsDivisible, (thread, part, piece) =>
            {
                using Table table = OpenPart(part);
                table.MatchColumns(this, headerNumber);
                table.ScanShare(table.Rows(columns, headerNumber, piece.Slice, piece.Slices), thread, action);
            });
            return;
        }
        ICommunicator world = Machine.World;
        int readers = IsDivisible ? world.Size : 1;
        ReadProgress.Current?.Start(File.Title, File.StoredBytes / readers);
        world.Together(() =>
        {
            if (world.Rank < readers)
                ScanShare(Rows(columns, headerNumber, world.Rank, readers), thread: 0, action);
        });
    }

    public InputException Fault(long number, string problem) =>
        new($"{File.Name}, {Unit} {number}: {problem}") { Position = number };

    public virtual void Dispose() => _stream?.Dispose();

    protected abstract TableSample ReadSample();

    /// <summary>The rows of one of several readers, which take the file's parts in turn.</summary>
    protected abstract IEnumerable<Cells> ReadRows(int[] columns, int reader, int readers);

    protected static List<SampleRow> FirstOf(IEnumerable<Cells> rows) =>
        [.. rows.Take(TableSample.MostRows).Select(cells => new SampleRow(cells.Number, cells.ToStrings()))];

    /// <summary>Refuses two files that were joined end to end, of which a library would read only one.</summary>
    /// <param name="joint">The last bytes of a file, and the first of the next.</param>
    /// <param name="within">How far into the stream a joint can be.</param>
    protected void RefuseJoined(ReadOnlySpan<byte> joint, long within)
    {
        byte[] buffer = new byte[1 << 20];
        for (long start = 0; start < within; start += buffer.Length - joint.Length)
        {
            Stream.Position = start;
            int wanted = (int)Math.Min(buffer.Length, within - start + joint.Length);
            int read = Stream.ReadAtLeast(buffer.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
            if (buffer.AsSpan(0, read).IndexOf(joint) >= 0)
                throw Joined();
        }

        Stream.Position = 0;
    }

    protected InputException Joined() =>
        new($"{File.Name}: found several files joined end to end, which this format does not allow; expected one");

    /// <summary>Another part of this table, on the calling thread alone.</summary>
    private Table OpenPart(InputFile part) => Open(Machine with { World = new SingleProcess() }, part);

    /// <summary>Refuses a part with other columns than the first has. </summary>
    private void MatchColumns(Table first, long headerNumber)
    {
        if (GetType() != first.GetType())
        {
            throw new InputException(
                $"{File.Name}: found another format than that of {first.File.Name}, expected the same"
            );
        }
        if (first.Sample.Names is { } names && !names.SequenceEqual(Sample.Names ?? []))
            throw Sample.Lacks($"{string.Join(", ", names.Select(Printable.Quote))} as in {first.File.Name}");
        string[]? header = first.Sample.Rows.Find(row => row.Number == headerNumber)?.Cells;
        bool repeatsHeader = Sample.Rows.Exists(row => row.Number == headerNumber && row.Cells.SequenceEqual(header!));
        if (header is not null && !repeatsHeader && Sample.Rows.Count > 0)
            throw Sample.Lacks($"{string.Join(", ", header.Select(Printable.Quote))} as in {first.File.Name}");
    }

    private IEnumerable<Cells> RowsOfParts(int[] columns, long headerNumber)
    {
        foreach (Part part in File.Parts)
        {
            using InputFile file = File.OpenPart(part);
            if (file.Head.Length == 0)
                continue;
            using Table table = OpenPart(file);
            table.MatchColumns(this, headerNumber);
            foreach (Cells cells in table.Rows(columns, headerNumber, 0, 1))
                yield return cells;
        }
    }

    private void ScanShare(IEnumerable<Cells> rows, int thread, RowAction action)
    {
        foreach (Cells cells in rows)
        {
            try
            {
                action(thread, new Row(cells));
            }
            catch (BlockException fault)
            {
                throw Fault(cells.Number, fault.Message);
            }
        }
    }

    private IEnumerable<Cells> Rows(int[] columns, long headerNumber, int reader, int readers)
    {
        using IEnumerator<Cells> rows = ReadRows(columns, reader, readers).GetEnumerator();
        Func<bool> next = rows.MoveNext;
        while (Guarded(next))
        {
            if (rows.Current.Number > headerNumber)
                yield return rows.Current;
        }
    }

    /// <summary>The libraries report damage with exceptions of many types.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (InputException or InsufficientMemoryException))
        {
            throw new InputException($"{File.Name}: the file is cut short or damaged ({Printable.Of(fault.Message)})");
        }
    }
}
