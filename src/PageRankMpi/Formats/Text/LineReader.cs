using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads a file or its parts on rank 0 line by line, split at blanks or another separator.</summary>
internal sealed class LineReader(InputFile file, byte separator = Fields.Blanks) : IDisposable
{
    private readonly Queue<Part> _partsLeft = new(file.Parts);
    private readonly NativeArray<byte> _block = new(0);
    private readonly Fields _fields = new(separator, keepEmpty: separator != Fields.Blanks);
    private readonly InputFile _whole = file;
    private InputFile _part = file;
    private BlockReader? _blocks = file.Parts.Length > 0 ? null : BlocksOf(file);
    private int _start;
    private int _end = -1;

    /// <summary>Whether a line that starts with # or % is data.</summary>
    public bool KeepsComments { get; init; }

    public long Number { get; private set; }

    public int Count => _fields.Count;

    public bool Ended { get; private set; }

    public ReadOnlySpan<byte> Line => Ended ? [] : _block.Span[_start.._end];

    public ReadOnlySpan<byte> this[int field] => field < Count ? _fields.Get(Line, field) : [];

    /// <summary>Moves to the next line that is not a comment. Returns false at the end.</summary>
    /// <param name="keepEmpty">Whether an empty line counts, as it does where the line number is the page.</param>
    public bool Next(bool keepEmpty = false)
    {
        while (!Ended && Advance())
        {
            if (_fields.Split(Line) == 0 ? keepEmpty : !IsComment(Fields.Trim(Line)[0]))
                return true;
        }

        Ended = true;
        _fields.Split([]);
        return false;
    }

    public long Integer(int field, long lowest, long highest, string what)
    {
        long value = NameOrder.AsInteger(this[field]);
        if (value >= lowest && value <= highest)
            return value;
        throw Unexpected(lowest == highest ? $"{what} ({lowest})" : $"{what} from {lowest} to {highest}", field);
    }

    public double Real(int field, string what) =>
        Fields.TryNumber(this[field], out double value) && double.IsFinite(value)
            ? value
            : throw Unexpected(what, field);

    /// <summary>The error for a field, or for the whole line.</summary>
    public InputException Unexpected(string expected, int field = -1)
    {
        string found = field switch
        {
            _ when Ended => "the end of the file",
            < 0 => Printable.Quote(Fields.Trim(Line)),
            _ when field >= Count => "the end of the line",
            _ => Printable.Quote(this[field]),
        };
        return InputException.AtLine(_part.Name, Math.Max(1, Number), $"found {found}, expected {expected}");
    }

    public void Dispose()
    {
        _block.Dispose();
        ClosePart();
    }

    private static BlockReader BlocksOf(InputFile part) => new(part.Stream, long.MaxValue, part.BareReturns);

    private bool NextBlock()
    {
        while (_blocks?.Next(_block) != true)
        {
            if (!_partsLeft.TryDequeue(out Part? next))
                return false;
            ClosePart();
            _part = _whole.OpenPart(next);
            _blocks = BlocksOf(_part);
            Number = 0;
        }
        return true;
    }

    private void ClosePart()
    {
        if (_part != _whole)
            _part.Dispose();
    }

    private bool IsComment(byte first) => first == 0x1A || (!KeepsComments && first is (byte)'%' or (byte)'#');

    private bool Advance()
    {
        try
        {
            _start = _end + 1;
            if (_start == _block.Length)
            {
                _start = 0;
                Ended = !NextBlock();
            }
        }
        catch (BlockException fault)
        {
            throw InputException.AtLine(_part.Name, Number + 1, fault.Message);
        }

        if (Ended)
            return false;
        _end = _start + _block.Span[_start..].IndexOf((byte)'\n');
        Number++;
        return true;
    }
}
