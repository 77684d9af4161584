using System.IO.Compression;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Binary;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// A file opened by a job. Rank 0 holds it as a stream of UTF-8 or binary data; every rank knows its first
/// bytes, and so comes to the same view of its format. If it is a plain file, any rank can read any of it.
/// An input of several <see cref="Parts"/> is opened on the one from which its format and columns are told.
/// </summary>
internal sealed class InputFile : IDisposable
{
    private const int HeadBytes = 64 << 10;
    private const int LongestHead = 16 << 20;
    private const int MostLayers = 4;

    private readonly string _path;
    private readonly MemoryWatch? _watch = MemoryWatch.Current;
    private readonly string? _encoding;
    private PeekedStream? _stream;
    private ZipArchive? _archive;
    private TarContents? _tar;
    private bool _matchesRoot = true;

    private InputFile(string path, string? encoding)
    {
        _path = path;
        _encoding = encoding;
        Name = path == "-" ? "standard input" : path;
        Title = Name;
        Extension = FileNames.Extension(path);
    }

    public string Name { get; }

    /// <summary>What the user called the whole input.</summary>
    public string Title { get; private set; }

    /// <summary>All the files of the input, this one among them, or none if it stands alone.</summary>
    public Part[] Parts { get; private set; } = [];

    /// <summary>Whether another part starts with the same line, as parts with headers do.</summary>
    public bool FirstLineRepeats { get; private set; }

    /// <summary>The size of the file as it is stored, or 0 for a pipe. Rank 0 only.</summary>
    public long StoredBytes { get; private set; }

    /// <summary>That of the file, looking through compression, or of the file in an archive.</summary>
    public string Extension { get; private set; }

    /// <summary>The first bytes, after any byte-order mark.</summary>
    public byte[] Head { get; private set; } = [];

    public bool HeadIsAll { get; private set; }

    /// <summary>Whether the text was in UTF-16 or UTF-32. Rank 0 only.</summary>
    public bool WasWide { get; private set; }

    /// <summary>Where <see cref="Head"/> starts in a plain file.</summary>
    public int Start { get; private set; }

    /// <summary>The size of a plain file, or -1 for one that can only be read from the start.</summary>
    public long Length { get; private set; } = -1;

    /// <summary>Whether lines end in a bare carriage return.</summary>
    public bool BareReturns => Head.Contains((byte)'\r') && !Head.Contains((byte)'\n');

    /// <summary>The contents from <see cref="Head"/> on. Rank 0 only.</summary>
    public Stream Stream => _stream ?? throw new InvalidOperationException("Only rank 0 holds the stream.");

    /// <summary>A list of names that came in the same archive. Rank 0 knows it once the stream has ended.</summary>
    public (string File, ReadOnlyMemory<byte> Lines)? PageNames => _tar?.PageNames;

    /// <param name="encoding">The code page of a text file that is not Unicode.</param>
    public static InputFile Open(ICommunicator world, string path, string? encoding = null) =>
        Open(world, [path], encoding);

    /// <summary>Opens files, folders or patterns as one input. Every rank calls it.</summary>
    public static InputFile Open(ICommunicator world, IReadOnlyList<string> paths, string? encoding)
    {
        Part[] parts = PartFinder.Find(world, paths);
        if (parts.Length <= 1)
            return OpenOne(world, parts is [Part only] ? only.Path : paths[0], encoding);

        LeadingPart lead = default;
        world.OnRoot(() => lead = LeadingPart.Of(parts, part => OpenPart(part, encoding)));
        lead = world.Broadcast(lead);
        InputFile file = OpenOne(world, parts[lead.Number].Path, encoding);
        file.Title = paths.Count == 1 ? paths[0] : $"{paths[0]} and {paths.Count - 1} more";
        file.Parts = parts;
        file.FirstLineRepeats = lead.FirstLineRepeats;
        return file;
    }

    /// <summary>Opens one of the parts on the calling thread alone.</summary>
    public InputFile OpenPart(Part part) => OpenPart(part, _encoding);

    private static InputFile OpenPart(Part part, string? encoding)
    {
        var file = new InputFile(part.Path, encoding);
        try
        {
            file.Parsing(file.OpenStream);
            if (file.StoredBytes != part.Bytes)
            {
                throw new InputException(
                    $"{part.Path} on host {Environment.MachineName}: found {file.StoredBytes:N0} bytes, "
                        + $"expected the {part.Bytes:N0} that process 0 saw"
                );
            }
            file.TakeHead(file._stream!.Head);
            return file;
        }
        catch (InputException)
        {
            file.Dispose();
            throw;
        }
    }

    private static InputFile OpenOne(ICommunicator world, string path, string? encoding)
    {
        var file = new InputFile(path, encoding);
        try
        {
            world.OnRoot(() => file.Parsing(file.OpenStream));
        }
        catch (InputException)
        {
            file.Dispose();
            throw;
        }

        byte[] head = world.Concatenate<byte>(file._stream?.Head);
        file.Length = world.Broadcast(file.Length);
        file.Extension = world.Broadcast(file.Extension, from: 0);
        file.TakeHead(head);
        if (world.Size > 1 && file.Length >= 0 && !file.HeadIsAll)
            file._matchesRoot = FileCopies.MatchesRoot(world, path, file.Length, file.FirstByteToCompare());
        return file;
    }

    /// <summary>Makes the head four times as long, before the stream is read. Every rank calls it.</summary>
    public void ExtendHead(ICommunicator world)
    {
        int wanted = 4 * (Start + Head.Length);
        if (wanted > LongestHead)
        {
            throw new InputException(
                $"{Name}: found only comments in the first {LongestHead >> 20} MiB, expected data"
            );
        }
        world.OnRoot(() => _stream!.Peek(wanted));
        byte[] head = world.Concatenate<byte>(_stream?.Head);
        HeadIsAll = head.Length < wanted;
        Head = head[Start..];
    }

    /// <summary>Opens a plain file on any rank, and checks that this host has the version that rank 0 has.</summary>
    public FileStream OpenPlain()
    {
        string host = $" on host {Environment.MachineName}";
        FileStream stream = OpenFile(_stream is null ? host : "", watched: true);
        byte[] head = new byte[Head.Length];
        if (
            _matchesRoot
            && stream.Length == Length
            && RandomAccess.Read(stream.SafeFileHandle, head, Start) == head.Length
            && head.AsSpan().SequenceEqual(Head)
        )
        {
            return stream;
        }
        using (stream)
        {
            string difference = stream.Length == Length ? "as long, with other contents" : $"{stream.Length:N0} bytes";
            throw new InputException(
                $"{Name}{host}: found another version of the file ({difference}), "
                    + $"expected process 0's ({Length:N0} bytes)"
            );
        }
    }

    /// <summary>
    /// For formats that are read in no order: the file itself, or on rank 0 a copy of the stream in memory.
    /// </summary>
    public Stream OpenSeekable() => Length >= 0 ? OpenPlain() : InMemory(Stream);

    public static ReadOnlyMemory<byte> ReadAll(Stream stream)
    {
        MemoryStream all = InMemory(stream);
        return all.GetBuffer().AsMemory(0, (int)all.Length);
    }

    /// <summary>Runs a parser of binary data, and names the file in what it finds wrong.</summary>
    public void Parsing(Action parse)
    {
        try
        {
            parse();
        }
        catch (Exception fault)
            when (fault
                    is InvalidDataException
                        or IOException
                        or NotSupportedException
                        or SharpCompress.Common.SharpCompressException
            )
        {
            throw FileNames.Damaged(Name, fault);
        }
    }

    public void Dispose()
    {
        _stream?.Dispose();
        _archive?.Dispose();
    }

    private static MemoryStream InMemory(Stream stream)
    {
        var all = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and int read)
        {
            if (all.Length + read > Array.MaxLength)
                throw new InvalidDataException("a part of it is over the limit of 2 GB");
            bool mustMove = all.Length + read > all.Capacity;
            MemoryWatch.Current?.Require(mustMove ? all.Length : 0);
            all.Write(buffer, 0, read);
        }

        all.Position = 0;
        return all;
    }

    /// <summary>
    /// A .prg file ends in a checksum of each MiB, which its reader verifies. Those speak for all of it.
    /// </summary>
    private long FirstByteToCompare() =>
        Head.AsSpan().StartsWith(PrgLayout.Magic) ? Length - sizeof(long) * ((Length >> 20) + 1) : 0;

    private FileStream OpenFile(string where, bool watched = false)
    {
        try
        {
            return watched
                ? new WatchedFile(_path, _watch)
                : new FileStream(_path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault) || fault is ArgumentException)
        {
            throw new InputException($"cannot read {Name}{where}: {FileNames.Reason(fault, _path)}");
        }
    }

    private void TakeHead(byte[] head)
    {
        HeadIsAll = head.Length < HeadBytes;
        Start = head.AsSpan().StartsWith("\uFEFF"u8) ? 3 : 0;
        Head = head[Start..];
        _stream?.ReadExactly(new byte[Start]);
    }

    private void OpenStream()
    {
        Stream raw = _path == "-" ? Console.OpenStandardInput() : OpenFile("", watched: !FileKinds.IsSpecial(_path));
        StoredBytes = raw.CanSeek ? raw.Length : 0;
        Length =
            raw.CanSeek && raw.Length > 0 && !_path.StartsWith("/dev/", StringComparison.Ordinal) ? raw.Length : -1;
        _stream = new PeekedStream(raw, Name, HeadBytes);
        if (_stream.Head is [(byte)'P', (byte)'K', 3, 4, ..] && !NpzReader.Recognises(_stream.Head))
            OpenZip(raw.CanSeek ? raw : InMemory(_stream));
        Decode();
        if (TarContents.Recognises(_stream.Head))
        {
            _tar = new TarContents(_stream, Name);
            Extension = FileNames.Extension(_tar.EntryName);
            Enter(_tar);
            Decode();
        }

        if (_encoding is not null && Decoding.FromCodePage(_stream, _encoding) is { } decoded)
            Enter(decoded);
    }

    private void OpenZip(Stream zip)
    {
        _archive = new ZipArchive(zip);
        if (Decoding.IsDocument(_archive))
        {
            zip.Position = 0;
            _stream = new PeekedStream(zip, Name, HeadBytes);
            return;
        }

        ZipArchiveEntry entry = Decoding.OnlyEntry(_archive, Name);
        Extension = FileNames.Extension(entry.Name);
        Enter(entry.Open(), entry.Crc32);
    }

    private void Decode()
    {
        for (int layer = 0; layer < MostLayers && Decoding.Unwrap(_stream!) is { } inner; layer++)
        {
            WasWide |= _stream!.Head is [0xFF or 0xFE or 0, ..] or [_, 0, ..];
            Enter(inner);
        }
    }

    /// <summary>Goes on with a stream that is made from the present one.</summary>
    private void Enter(Stream inner, uint? checksum = null)
    {
        _stream = new PeekedStream(inner, Name, HeadBytes, checksum);
        Length = -1;
    }
}
