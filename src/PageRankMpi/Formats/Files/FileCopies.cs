using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;
using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Files;

/// <summary>
/// Finds out whether the ranks see the same bytes under one path. Ranks that see the very same file, on one host or a
/// shared file system, read nothing for that. Otherwise the ranks that see a copy hash it between them.
/// </summary>
internal static class FileCopies
{
    private const int PieceBytes = 1 << 20;

    /// <summary>Whether this rank's file is rank 0's, or equal to it from an offset on. Every rank calls it.</summary>
    public static bool MatchesRoot(ICommunicator world, string path, long length, long from)
    {
        FileIdentity[] seen = world.Concatenate<FileIdentity>([FileIdentity.Of(path)]);
        FileIdentity own = seen[world.Rank];
        if (seen.All(other => other == seen[0] || other.Length != length))
            return own == seen[0];

        int[] sharers = [.. Enumerable.Range(0, world.Size).Where(rank => seen[rank] == own)];
        long[] shares = world.Concatenate<long>([
            own.Length == length ? HashShare(path, from, length, sharers.IndexOf(world.Rank), sharers.Length) : 0,
        ]);
        return own.Length == length && HashOf(own) == HashOf(seen[0]);

        long HashOf(FileIdentity copy) =>
            shares.Where((_, rank) => seen[rank] == copy).Aggregate((all, share) => all ^ share);
    }

    /// <summary>Each piece is hashed with its index as the seed, so the pieces may be combined in any order.</summary>
    private static long HashShare(string path, long from, long length, int share, int shares)
    {
        long pieces = (length - from + PieceBytes - 1) / PieceBytes;
        long hash = 0;
        try
        {
            using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite);
            byte[] buffer = new byte[PieceBytes];
            for (long piece = pieces * share / shares; piece < pieces * (share + 1) / shares; piece++)
            {
                long start = from + piece * PieceBytes;
                int filled = 0;
                while (RandomAccess.Read(file, buffer.AsSpan(filled), start + filled) is > 0 and int read)
                    filled += read;
                hash ^= (long)XxHash3.HashToUInt64(buffer.AsSpan(0, filled), seed: piece);
            }
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            // The copy then counts as another. A reader that needs it reports why it cannot be read.
        }

        return hash;
    }
}
