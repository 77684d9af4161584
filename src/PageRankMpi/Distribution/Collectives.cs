using System.Runtime.InteropServices;
using System.Text;

namespace PageRankMpi.Distribution;

/// <summary>The operations of set-up and output, built on the few that a communicator implements.</summary>
internal static class Collectives
{
    public static void Transfer(this ICommunicator world, ReadOnlySpan<Message> sends, ReadOnlySpan<Message> receives)
    {
        world.Begin(sends, receives);
        world.End();
    }

    /// <summary>Both halves of a segment's barrier. Every rank of the job calls it.</summary>
    public static void HostBarrier(this ICommunicator world, SharedSegment segment)
    {
        segment.Arrive();
        world.AwaitHost(segment);
    }

    public static long Reduce(this ICommunicator world, long value, Reduction reduction)
    {
        world.AllReduce(new Span<long>(ref value), reduction);
        return value;
    }

    public static double Reduce(this ICommunicator world, double value, Reduction reduction)
    {
        world.AllReduce(new Span<double>(ref value), reduction);
        return value;
    }

    public static long Sum(this ICommunicator world, long value) => world.Reduce(value, Reduction.Sum);

    public static double Sum(this ICommunicator world, double value) => world.Reduce(value, Reduction.Sum);

    public static bool Any(this ICommunicator world, bool value) => world.Sum(value ? 1L : 0L) > 0;

    /// <summary>Every rank's few values, in rank order, on every rank.</summary>
    public static T[] Concatenate<T>(this ICommunicator world, ReadOnlySpan<T> own)
        where T : unmanaged
    {
        if (world.Size == 1)
            return own.ToArray();
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(own);
        long[] sizes = new long[world.Size];
        sizes[world.Rank] = bytes.Length;
        world.AllReduce(sizes, Reduction.Sum);

        int total = checked((int)sizes.Sum());
        long[] words = new long[(total + 7) / 8];
        Span<byte> all = MemoryMarshal.AsBytes(words.AsSpan())[..total];
        bytes.CopyTo(all[(int)sizes[..world.Rank].Sum()..]);
        world.AllReduce(words, Reduction.BitwiseOr);
        return MemoryMarshal.Cast<byte, T>(all).ToArray();
    }

    /// <summary>Rank 0's value, on every rank.</summary>
    public static T Broadcast<T>(this ICommunicator world, T value)
        where T : unmanaged
    {
        ReadOnlySpan<T> own = world.Rank == 0 ? [value] : [];
        return world.Concatenate(own)[0];
    }

    public static string Broadcast(this ICommunicator world, string? text, int from = 0) =>
        Encoding.UTF8.GetString(world.Concatenate<byte>(world.Rank == from ? Encoding.UTF8.GetBytes(text ?? "") : []));

    /// <summary>Given how much this rank has for each rank, tells how much each has for this one.</summary>
    public static long[] SwapCounts(this ICommunicator world, long[] counts)
    {
        long[] ones = new long[world.Size];
        Array.Fill(ones, 1);
        using var sent = new NativeArray<long>(counts);
        using NativeArray<long> received = world.AllToAll(sent, ones, ones);
        return received.Span.ToArray();
    }

    /// <summary>
    /// Sends consecutive stretches of an array to the ranks, and returns what they sent, in rank order.
    /// </summary>
    public static NativeArray<T> AllToAll<T>(
        this ICommunicator world,
        NativeArray<T> data,
        long[] sendCounts,
        long[]? receiveCounts = null
    )
        where T : unmanaged
    {
        receiveCounts ??= world.SwapCounts(sendCounts);
        var received = new NativeArray<T>(receiveCounts.Sum());
        world.Transfer(Message.PerRank(data, sendCounts), Message.PerRank(received, receiveCounts));
        return received;
    }

    /// <summary>All ranks' arrays in rank order on rank 0, and an empty array elsewhere.</summary>
    public static NativeArray<T> GatherToRoot<T>(this ICommunicator world, NativeArray<T> own)
        where T : unmanaged
    {
        long[] counts = new long[world.Size];
        counts[0] = own.Length;
        return world.AllToAll(own, counts);
    }

    /// <summary>Sends an array to a rank that does not know its length and calls <see cref="Receive"/>.</summary>
    public static void Send<T>(this ICommunicator world, int peer, NativeArray<T> data)
        where T : unmanaged
    {
        using var length = new NativeArray<long>([data.Length]);
        world.Transfer([Message.Of(peer, length, 0, 1), Message.Of(peer, data, 0, data.Length)], []);
    }

    public static void Receive<T>(this ICommunicator world, int peer, NativeArray<T> into)
        where T : unmanaged
    {
        using var length = new NativeArray<long>(1);
        world.Transfer([], [Message.Of(peer, length, 0, 1)]);
        into.Resize(length[0]);
        world.Transfer([], [Message.Of(peer, into, 0, into.Length)]);
    }

    /// <summary>
    /// Hands each rank's block to rank 0 in rank order, one at a time. If taking one fails, all ranks fail.
    /// </summary>
    public static void PassToRoot(this ICommunicator world, ReadOnlySpan<byte> own, Action<NativeArray<byte>> take)
    {
        using var block = new NativeArray<byte>(own);
        if (world.Rank > 0)
            world.Send(0, block);
        int next = 1;
        world.OnRoot(() =>
        {
            try
            {
                for (take(block); next < world.Size; take(block))
                    world.Receive(next++, block);
            }
            catch (InputException)
            {
                // No rank may be left waiting to send.
                while (next < world.Size)
                    world.Receive(next++, block);
                throw;
            }
        });
    }

    /// <summary>
    /// Runs work that may meet bad input on some ranks only. If it does, every rank throws the same
    /// <see cref="InputException"/>: the one earliest in the input. The work must not leave a peer waiting.
    /// </summary>
    public static void Together(this ICommunicator world, Action work)
    {
        InputException? fault = null;
        try
        {
            work();
        }
        catch (InputException caught) when (world.Size > 1)
        {
            fault = caught;
        }

        long first = world.Reduce(
            fault is null ? long.MaxValue : fault.Position * world.Size + world.Rank,
            Reduction.Min
        );
        if (first != long.MaxValue)
            throw new InputException(world.Broadcast(fault?.Text, from: (int)(first % world.Size)));
    }

    /// <summary>Runs work on rank 0 alone; if it meets bad input, all ranks fail.</summary>
    public static void OnRoot(this ICommunicator world, Action work) =>
        world.Together(world.Rank == 0 ? work : () => { });
}
