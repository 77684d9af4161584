using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace PageRankMpi.Formats.Tables;

/// <summary>
/// Hashes a name so that its spellings agree: they may differ in case, in Unicode form, in the kind and number of
/// spaces, in a final slash, or in the zeros around a number. One instance serves one thread.
/// </summary>
internal sealed class Spelling
{
    private const char FirstSyllable = '\uAC00';
    private const char LastSyllable = '\uD7A3';

    /// <summary>
    /// For each combining mark, letters without and with it: Latin, Greek, Cyrillic and kana. The executable has no
    /// Unicode library, and so no String.Normalize.
    /// </summary>
    private static readonly (char Mark, string Pairs)[] Accents =
    [
        ('\u0300', "aàeèiìoòuùüǜnǹеѐиѝâầăằêềôồơờưừyỳ"),
        ('\u0301', "aáeéiíoóuúyýcćlĺnńrŕsśzźüǘgǵåǻæǽøǿϊΐαάεέηήιί"),
        ('\u0301', "ϋΰοόυύωώгѓкќâấăắêếôốơớưứ"),
        ('\u0302', "aâeêiîoôuûcĉgĝhĥjĵsŝwŵyŷạậẹệọộ"),
        ('\u0303', "aãnñoõiĩuũâẫăẵeẽêễôỗơỡưữyỹ"),
        ('\u0304', "aāeēiīoōuūüǖäǟȧǡæǣǫǭöȫõȭȯȱyȳиӣуӯ"),
        ('\u0306', "aăeĕgğiĭoŏuŭийуўжӂаӑеӗạặ"),
        ('\u0307', "cċeėgġzżaȧoȯ"),
        ('\u0308', "aäeëiïoöuüyÿιϊυϋеёіїаӓәӛжӝзӟиӥоӧөӫэӭуӱчӵыӹ"),
        ('\u0309', "aảâẩăẳeẻêểiỉoỏôổơởuủưửyỷ"),
        ('\u030A', "aåuů"),
        ('\u030B', "oőuűуӳ"),
        ('\u030C', "cčdďeělľnňrřsštťzžaǎiǐoǒuǔüǚgǧkǩʒǯjǰhȟ"),
        ('\u030F', "aȁeȅiȉoȍrȑuȕѵѷ"),
        ('\u0311', "aȃeȇiȋoȏrȓuȗ"),
        ('\u031B', "oơuư"),
        ('\u0323', "aạeẹiịoọơợuụưựyỵ"),
        ('\u0326', "sștț"),
        ('\u0327', "cçgģkķlļnņrŗsştţeȩ"),
        ('\u0328', "aąeęiįuųoǫ"),
        ('\u3099', "かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼうゔゝゞ"),
        ('\u3099', "カガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブヘベホボウヴワヷ"),
        ('\u3099', "ヰヸヱヹヲヺヽヾ"),
        ('\u309A', "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"),
    ];

    private static readonly Dictionary<char, (char Letter, char Mark)> Decompositions = Accents
        .SelectMany(accent => accent.Pairs.Chunk(2).Select(pair => (pair[1], (pair[0], accent.Mark))))
        .ToDictionary();

    private readonly List<char> _letters = [];
    private byte[] _folded = new byte[256];

    public ulong Hash(ReadOnlySpan<byte> name)
    {
        if (_folded.Length < name.Length)
            _folded = new byte[2 * name.Length];
        bool isSimple = Ascii.ToLower(name, _folded, out int length) == OperationStatus.Done && !HasOddSpaces(name);
        ReadOnlySpan<byte> folded = isSimple ? _folded.AsSpan(0, length) : Folded(name);
        if (folded is [_, .., (byte)'/'])
            folded = folded[..^1];
        if (
            folded is [>= (byte)'0' and <= (byte)'9', _, ..]
            && WholeNumbers.Plain(folded) is var whole
            && !whole.ContainsAnyExceptInRange((byte)'0', (byte)'9')
        )
        {
            folded = whole[Math.Min(whole.Length - 1, whole.Length - whole.TrimStart((byte)'0').Length)..];
        }
        return XxHash3.HashToUInt64(folded);
    }

    private static bool HasOddSpaces(ReadOnlySpan<byte> name) =>
        name.ContainsAnyInRange((byte)0, (byte)' ')
        && (name[0] == ' ' || name[^1] == ' ' || name.Contains((byte)'\t') || name.IndexOf("  "u8) >= 0);

    private ReadOnlySpan<byte> Folded(ReadOnlySpan<byte> name)
    {
        _letters.Clear();
        while (!name.IsEmpty)
        {
            Rune.DecodeFromUtf8(name, out Rune rune, out int length);
            name = name[length..];
            if (Rune.IsWhiteSpace(rune))
            {
                if (_letters is [.., not ' '])
                    _letters.Add(' ');
            }
            else if (!rune.IsBmp)
            {
                _letters.AddRange(rune.ToString().AsSpan());
            }
            else if (rune.Value is not (0x200B or 0xFEFF or 0xAD))
            {
                AddDecomposed(char.ToLowerInvariant((char)rune.Value));
            }
        }

        if (_folded.Length < 3 * _letters.Count)
            _folded = new byte[6 * _letters.Count];
        return _folded.AsSpan(0, Encoding.UTF8.GetBytes(CollectionsMarshal.AsSpan(_letters).TrimEnd(' '), _folded));
    }

    private void AddDecomposed(char letter)
    {
        if (letter is >= FirstSyllable and <= LastSyllable)
        {
            // A Hangul syllable is one of 19 initials, one of 21 vowels, and none or one of 27 finals.
            int syllable = letter - FirstSyllable;
            _letters.Add((char)('\u1100' + syllable / (21 * 28)));
            _letters.Add((char)('\u1161' + syllable / 28 % 21));
            if (syllable % 28 > 0)
                _letters.Add((char)('\u11A7' + syllable % 28));
        }
        else if (!char.IsAscii(letter) && Decompositions.TryGetValue(letter, out (char Letter, char Mark) parts))
        {
            AddDecomposed(parts.Letter);
            _letters.Add(parts.Mark);
        }
        else
        {
            _letters.Add(letter);
        }
    }
}
