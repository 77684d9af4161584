using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>Reads the words of a file one by one on rank 0, however long its lines are. Comments are skipped.</summary>
/// <param name="gml">Whether a bracket is a word by itself, and a quoted string is one word.</param>
internal sealed class TokenReader(InputFile file, bool gml = false)
{
    private const int LongestToken = 1 << 20;

    private readonly byte[] _buffer = new byte[1 << 16];
    private readonly byte[] _token = new byte[LongestToken];
    private readonly int _newline = file.BareReturns ? '\r' : '\n';
    private int _at;
    private int _filled;
    private int _length;
    private long _line = 1;

    /// <summary>The line of the word last read.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>The next word, or an empty span at the end.</summary>
    public ReadOnlySpan<byte> Next()
    {
        _length = 0;
        bool comment = false;
        bool quoted = false;
        while (_at < _filled || Refill())
        {
            byte letter = _buffer[_at];
            bool blank = !quoted && letter is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or 0x1A;
            bool bracket = gml && !quoted && letter is (byte)'[' or (byte)']';
            if ((blank || bracket) && _length > 0)
                break;
            _at++;
            _line += letter == _newline ? 1 : 0;
            comment = comment ? letter != _newline : _length == 0 && letter is (byte)'#' or (byte)'%';
            if (blank || comment)
                continue;
            Line = _length == 0 ? _line : Line;
            if (_length == LongestToken)
                throw Unexpected("a word of at most 1 MiB");
            _token[_length++] = letter;
            quoted ^= gml && letter == '"';
            if (bracket)
                break;
        }

        return quoted ? throw Unexpected("its closing quote") : _token.AsSpan(0, _length);
    }

    public long Integer(long lowest, long highest, string what)
    {
        long value = NameOrder.AsInteger(Next());
        if (value >= lowest && value <= highest)
            return value;
        throw Unexpected(lowest == highest ? $"{what} ({lowest})" : $"{what} from {lowest} to {highest}");
    }

    /// <summary>The error for the word last read.</summary>
    public InputException Unexpected(string expected) =>
        InputException.AtLine(
            file.Name,
            Line,
            $"found {(_length == 0 ? "the end of the file" : Printable.Quote(_token.AsSpan(0, _length)))}, "
                + $"expected {expected}"
        );

    private bool Refill()
    {
        _at = 0;
        _filled = file.Stream.Read(_buffer);
        return _filled > 0;
    }
}
