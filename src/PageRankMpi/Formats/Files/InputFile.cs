using System.IO.Compression;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Binary;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// A file opened by a job. Rank 0 holds it as a stream of UTF-8 or binary data; every rank knows its first
/// bytes, and so comes to the same view of its format. If it is a plain file, any rank can read any part.
/// </summary>
internal sealed class InputFile : IDisposable
{
    private const int HeadBytes = 64 << 10;
    private const int MostLayers = 4;

    private readonly string _path;
    private PeekedStream? _stream;
    private ZipArchive? _archive;

    private InputFile(string path)
    {
        _path = path;
        Name = path == "-" ? "standard input" : path;
        Extension = FileNames.Extension(path);
    }

    public string Name { get; }

    /// <summary>That of the file, looking through compression, or of the file in an archive.</summary>
    public string Extension { get; private set; }

    /// <summary>The first bytes, after any byte-order mark.</summary>
    public byte[] Head { get; private set; } = [];

    public bool HeadIsAll { get; private set; }

    /// <summary>Where <see cref="Head"/> starts in a plain file.</summary>
    public int Start { get; private set; }

    /// <summary>The size of a plain file, or -1 for one that can only be read from the start.</summary>
    public long Length { get; private set; } = -1;

    /// <summary>Whether lines end in a bare carriage return.</summary>
    public bool BareReturns => Head.Contains((byte)'\r') && !Head.Contains((byte)'\n');

    /// <summary>The contents from <see cref="Head"/> on. Rank 0 only.</summary>
    public Stream Stream => _stream ?? throw new InvalidOperationException("Only rank 0 holds the stream.");

    /// <param name="encoding">The code page of a text file that is not Unicode.</param>
    public static InputFile Open(ICommunicator world, string path, string? encoding = null)
    {
        var file = new InputFile(path);
        try
        {
            world.OnRoot(() => file.Parsing(() => file.OpenStream(encoding)));
        }
        catch (InputException)
        {
            file.Dispose();
            throw;
        }

        byte[] head = world.Concatenate<byte>(file._stream?.Head);
        file.Length = world.Broadcast(file.Length);
        file.Extension = world.Broadcast(file.Extension, from: 0);
        file.HeadIsAll = head.Length < HeadBytes;
        file.Start = head.AsSpan().StartsWith("\uFEFF"u8) ? 3 : 0;
        file.Head = head[file.Start..];
        file._stream?.ReadExactly(new byte[file.Start]);
        return file;
    }

    /// <summary>Opens a plain file on any rank, and checks that this host has the version that rank 0 has.</summary>
    public FileStream OpenPlain()
    {
        string host = $" on host {Environment.MachineName}";
        FileStream stream = OpenFile(_stream is null ? host : "");
        byte[] head = new byte[Head.Length];
        if (
            stream.Length == Length
            && RandomAccess.Read(stream.SafeFileHandle, head, Start) == head.Length
            && head.AsSpan().SequenceEqual(Head)
        )
        {
            return stream;
        }
        using (stream)
        {
            throw new InputException(
                $"{Name}{host}: found another version of the file ({stream.Length:N0} bytes), "
                    + $"expected rank 0's ({Length:N0} bytes)"
            );
        }
    }

    /// <summary>
    /// For formats that are read in no order: the file itself, or on rank 0 a copy of the stream in memory.
    /// </summary>
    public Stream OpenSeekable() => Length >= 0 ? OpenPlain() : new MemoryStream(ReadAll(Stream).ToArray());

    public static ReadOnlyMemory<byte> ReadAll(Stream stream)
    {
        var all = new MemoryStream();
        try
        {
            stream.CopyTo(all);
        }
        catch (IOException) when (all.Length > Array.MaxLength / 2)
        {
            throw new InvalidDataException("a part of it is over the limit of 2 GB");
        }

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
            throw new InputException(
                $"{Name}: the file is cut short or damaged ({Printable.Of(fault.Message.TrimEnd('.'))})"
            );
        }
    }

    public void Dispose()
    {
        _stream?.Dispose();
        _archive?.Dispose();
    }

    private FileStream OpenFile(string where)
    {
        try
        {
            return new FileStream(_path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault) || fault is ArgumentException)
        {
            throw new InputException($"cannot read {Name}{where}: {FileNames.Reason(fault, _path)}");
        }
    }

    private void OpenStream(string? encoding)
    {
        Stream raw = _path == "-" ? Console.OpenStandardInput() : OpenFile("");
        Length =
            raw.CanSeek && raw.Length > 0 && !_path.StartsWith("/dev/", StringComparison.Ordinal) ? raw.Length : -1;
        _stream = new PeekedStream(raw, Name, HeadBytes);
        if (_stream.Head is [(byte)'P', (byte)'K', 3, 4, ..] && !NpzReader.Recognises(_stream.Head))
        {
            ZipArchiveEntry entry = Decoding.OnlyEntry(_archive = new ZipArchive(raw.CanSeek ? raw : _stream), Name);
            _stream = new PeekedStream(entry.Open(), Name, HeadBytes, entry.Crc32);
            Length = -1;
            Extension = FileNames.Extension(entry.Name);
        }

        for (int layer = 0; layer < MostLayers && Decoding.Unwrap(_stream) is { } inner; layer++)
        {
            _stream = new PeekedStream(inner, Name, HeadBytes);
            Length = -1;
        }
        if (encoding is not null && Decoding.FromCodePage(_stream, encoding) is { } decoded)
        {
            _stream = new PeekedStream(decoded, Name, HeadBytes);
            Length = -1;
        }
    }
}
