using System.Buffers;

namespace PageRankMpi.Web;

internal static class Streams
{
    /// <summary>Copies until the source ends, or the copy has a given length.</summary>
    public static async Task CopyUpTo(this Stream source, MemoryStream copy, int length, CancellationToken cancel)
    {
        using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(1 << 16);
        while (copy.Length < length)
        {
            int wanted = (int)Math.Min(buffer.Memory.Length, length - copy.Length);
            int read = await source.ReadAsync(buffer.Memory[..wanted], cancel);
            if (read == 0)
                return;
            copy.Write(buffer.Memory.Span[..read]);
        }
    }
}
