using System.Diagnostics;
using MathNet.Numerics.Statistics;
using PageRankMpi.Distribution;

namespace PageRankMpi.Studies.Measures;

/// <summary>A message of m bytes takes latency + m / bandwidth.</summary>
internal sealed record Network(double LatencySeconds, double BytesPerSecond)
{
    private const int LongMessage = 1 << 20;

    /// <summary>
    /// Times messages between the first rank and the last, which are on different hosts if any are. Every rank calls
    /// it. The long ones go one way: over TCP, two that cross often take turns, which would halve the bandwidth found.
    /// </summary>
    public static Network Measure(ICommunicator world)
    {
        using var buffer = new NativeArray<byte>(2 * LongMessage);
        double brief = world.Broadcast(Swap(sizeof(double), times: 200));
        double lengthy = world.Broadcast(Swap(LongMessage, times: 40));
        return new Network(brief, LongMessage / Math.Max(lengthy - brief, 1e-9));

        double Swap(int bytes, int times)
        {
            int peer = world.Size - 1 - world.Rank;
            (int sent, int received) =
                peer == world.Rank ? (bytes, bytes)
                : world.Rank == 0 ? (bytes, sizeof(double))
                : (sizeof(double), bytes);
            double[] seconds = new double[times];
            for (int i = 0; i < times && (world.Rank == 0 || peer == 0); i++)
            {
                // As in a solve, what is sent has just been written, and so is not in the receiver's cache.
                buffer.Slice(0, sent).Fill((byte)i);
                long began = Stopwatch.GetTimestamp();
                world.Transfer([Message.Of(peer, buffer, 0, sent)], [Message.Of(peer, buffer, LongMessage, received)]);
                seconds[i] = Stopwatch.GetElapsedTime(began).TotalSeconds;
            }

            return seconds.Median();
        }
    }

    public override string ToString() =>
        $"latency {LatencySeconds * 1e6:0.#} µs, bandwidth {BytesPerSecond / 1e6:N0} MB/s";
}
