using System.Runtime.InteropServices;
using System.Text;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Formats.Text;

internal enum DotToken
{
    End,
    Word,

    /// <summary>A quoted or HTML string, which is never a keyword.</summary>
    Text,

    /// <summary>An edge operator, or a single sign such as a brace.</summary>
    Sign,
}

/// <summary>Cuts Graphviz's DOT language into tokens on rank 0, and skips its three kinds of comment.</summary>
internal sealed class DotTokens(InputFile file)
{
    private const int LongestToken = 16 << 20;

    private readonly byte[] _buffer = new byte[1 << 16];
    private readonly List<byte> _token = [];
    private readonly int _newline = file.BareReturns ? '\r' : '\n';
    private int _at;
    private int _filled;
    private long _line = 1;

    public DotToken Kind { get; private set; }

    public ReadOnlySpan<byte> Text => CollectionsMarshal.AsSpan(_token);

    public long Line { get; private set; } = 1;

    public bool IsId => Kind is DotToken.Word or DotToken.Text;

    /// <summary>Whether the token is this sign or keyword.</summary>
    public bool Is(string word) => Kind != DotToken.Text && Ascii.EqualsIgnoreCase(Text, word);

    /// <summary>Moves past the token if it is this sign or keyword.</summary>
    public bool Accept(string word)
    {
        if (!Is(word))
            return false;
        Advance();
        return true;
    }

    public void Expect(string word)
    {
        if (!Accept(word))
            throw Unexpected($"'{word}'");
    }

    public byte[] TakeId(string what)
    {
        byte[] id = IsId ? Text.ToArray() : throw Unexpected(what);
        Advance();
        return id;
    }

    public void Advance()
    {
        SkipBlanks();
        _token.Clear();
        Line = _line;
        int first = Peek();
        if (first < 0)
            Kind = DotToken.End;
        else if (first == '"')
            ReadQuoted();
        else if (first == '<')
            ReadHtml();
        else
            ReadPlain();
    }

    public InputException Unexpected(string expected)
    {
        string found = Kind == DotToken.End ? "the end of the file" : Printable.Quote(Text);
        return InputException.AtLine(file.Name, Line, $"found {found}, expected {expected}");
    }

    private static bool IsWordLetter(int letter) =>
        letter is '_' or '.' or >= 0x80 || (letter > 0 && char.IsAsciiLetterOrDigit((char)letter));

    private void ReadPlain()
    {
        int first = Take();
        Keep(first);
        bool isOperator = first == '-' && Peek() is '-' or '>';
        if (isOperator)
            Keep(Take());
        Kind = !isOperator && (first == '-' || IsWordLetter(first)) ? DotToken.Word : DotToken.Sign;

        // Graphviz has no exponents, but pydot writes a small weight with one.
        bool isNumber = first is '-' or '.' or (>= '0' and <= '9');
        while (Kind == DotToken.Word && IsWordLetter(Peek()))
        {
            Keep(Take());
            if (
                isNumber
                && _token[^1] is (byte)'e' or (byte)'E'
                && Peek() is '-' or '+'
                && Peek(1) is >= '0' and <= '9'
            )
            {
                Keep(Take());
            }
        }
    }

    /// <summary>A backslash escapes a quote or the end of a line, and a plus joins two strings.</summary>
    private void ReadQuoted()
    {
        Kind = DotToken.Text;
        do
        {
            SkipBlanks();
            if (Take() != '"')
                throw Unexpected("a quoted string after its '+'");
            for (int letter = Take(); letter != '"'; letter = Take())
            {
                if (letter == '\\' && Peek() is '\r' or '\n')
                {
                    if (Take() == '\r' && Peek() == '\n')
                        Take();
                    continue;
                }

                if (letter == '\\' && Peek() == '\\')
                    Keep(Take());
                else if (letter == '\\' && Peek() == '"')
                    letter = Take();
                Keep(letter);
            }

            SkipBlanks();
        } while (Peek() == '+' && Take() > 0);
    }

    private void ReadHtml()
    {
        Kind = DotToken.Text;
        Take();
        for (int depth = 1; ; )
        {
            int letter = Take();
            depth += (letter == '<' ? 1 : 0) - (letter == '>' ? 1 : 0);
            if (depth == 0)
                return;
            Keep(letter);
        }
    }

    private void SkipBlanks()
    {
        while (true)
        {
            int letter = Peek();
            if (letter is ' ' or '\t' or '\r' or '\n' or 0x1A)
            {
                Take();
            }
            else if (letter == '#' || (letter == '/' && Peek(1) == '/'))
            {
                while (Peek() >= 0 && Peek() != _newline)
                    Take();
            }
            else if (letter == '/' && Peek(1) == '*')
            {
                _at += 2;
                while (Peek() >= 0 && !(Peek() == '*' && Peek(1) == '/'))
                    Take();
                _at = Math.Min(_filled, _at + 2);
            }
            else
            {
                return;
            }
        }
    }

    private void Keep(int letter)
    {
        if (letter < 0 || _token.Count == LongestToken)
            throw Unexpected($"it to end before the file does, and within {LongestToken >> 20} MiB");
        _token.Add((byte)letter);
    }

    private int Take()
    {
        int letter = Peek();
        _at += letter < 0 ? 0 : 1;
        _line += letter == _newline ? 1 : 0;
        return letter;
    }

    private int Peek(int ahead = 0)
    {
        if (_at + ahead >= _filled)
        {
            _buffer.AsSpan(_at.._filled).CopyTo(_buffer);
            _filled -= _at;
            _at = 0;
            _filled += file.Stream.ReadAtLeast(_buffer.AsSpan(_filled), 2, throwOnEndOfStream: false);
        }

        return _at + ahead < _filled ? _buffer[_at + ahead] : -1;
    }
}
