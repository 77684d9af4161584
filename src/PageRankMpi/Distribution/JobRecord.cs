using System.IO.Compression;
using System.Runtime.InteropServices;

namespace PageRankMpi.Distribution;

/// <summary>The stages of a job, in their order. Reading includes partitioning.</summary>
internal enum Phase
{
    Read,
    Solve,
    Write,
}

/// <summary>What a rank did. The numbers are stored in files.</summary>
internal enum Act
{
    /// <summary>Began the <see cref="Phase"/> that is the subject.</summary>
    Enter = 0,

    /// <summary>Began to send to the rank that is the subject.</summary>
    Send = 1,

    /// <summary>Began to receive from the rank that is the subject.</summary>
    Receive = 2,

    /// <summary>Waited for all the messages that it had begun.</summary>
    Wait = 3,

    Reduce = 4,

    /// <summary>Took part in an Allgather. The bytes are its own block's.</summary>
    Gather = 5,

    /// <summary>Arrived at the barrier of the shared segment that is the subject.</summary>
    Arrive = 6,

    /// <summary>Waited until the ranks of its host had all arrived there.</summary>
    Await = 7,

    Finish = 8,
}

/// <param name="Seconds">The processor time that the rank used between its last act and this one.</param>
internal readonly record struct Step(double Seconds, Act Act, int Subject = 0, long Bytes = 0);

/// <summary>
/// What each rank of a job computed and sent, with no trace of how long it waited. The file is gzipped and
/// little-endian: a signature, the version and the ranks, and then each rank's host, count of steps and steps.
/// </summary>
internal sealed record JobRecord(HostMap Hosts, Step[][] Steps)
{
    private const int Version = 1;
    private const int MostRanks = 1 << 20;

    private static ReadOnlySpan<byte> Signature => "PRRECORD"u8;

    public int Ranks => Steps.Length;

    public static JobRecord Read(string path)
    {
        try
        {
            using var reader = new BinaryReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
            if (!Signature.SequenceEqual(reader.ReadBytes(Signature.Length)))
                throw new InvalidDataException();
            if (reader.ReadInt32() is var version and not Version)
                throw new InputException($"{path}: found a record of version {version}, expected {Version}");
            return Read(reader);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: found a missing or damaged file, expected the record of a job");
        }
    }

    public void Write(Stream stream)
    {
        using var writer = new BinaryWriter(new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true));
        writer.Write(Signature);
        writer.Write(Version);
        writer.Write(Ranks);
        foreach ((int rank, Step[] steps) in Steps.Index())
        {
            writer.Write(Hosts.HostOf(rank));
            writer.Write(steps.Length);
            writer.Write(MemoryMarshal.AsBytes(steps.AsSpan()));
        }
    }

    private static JobRecord Read(BinaryReader reader)
    {
        int ranks = reader.ReadInt32();
        if (ranks is < 1 or > MostRanks)
            throw new InvalidDataException();
        long[] hosts = new long[ranks];
        var steps = new Step[ranks][];
        var input = new BinaryReader(new BufferedStream(reader.BaseStream));
        for (int rank = 0; rank < ranks; rank++)
        {
            hosts[rank] = input.ReadInt32();
            List<Step> own = [];
            for (int left = input.ReadInt32(); left > 0; left--)
                own.Add(ReadStep(input, ranks));
            steps[rank] = own is [.., { Act: Act.Finish }] ? [.. own] : throw new InvalidDataException();
        }

        // Reading to the end makes gzip compare its checksum.
        return input.BaseStream.ReadByte() < 0
            ? new JobRecord(new HostMap(hosts), steps)
            : throw new InvalidDataException();
    }

    private static Step ReadStep(BinaryReader reader, int ranks)
    {
        var step = new Step(reader.ReadDouble(), (Act)reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt64());
        bool hasSubject = step.Act switch
        {
            Act.Enter => Enum.IsDefined((Phase)step.Subject),
            Act.Send or Act.Receive => (uint)step.Subject < ranks,
            _ => Enum.IsDefined(step.Act),
        };
        bool hasAmounts = step is { Seconds: >= 0 and < double.PositiveInfinity, Bytes: >= 0 };
        return hasSubject && hasAmounts ? step : throw new InvalidDataException();
    }
}
