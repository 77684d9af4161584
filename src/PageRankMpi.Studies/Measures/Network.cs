using System.Diagnostics;
using MathNet.Numerics.Statistics;
using PageRankMpi.Distribution;

namespace PageRankMpi.Studies.Measures;

/// <summary>A message of m bytes takes latency + m / bandwidth.</summary>
internal sealed record Network(double LatencySeconds, double BytesPerSecond)
{
    private const int ShortMessage = sizeof(double);
    private const int MiddlingMessage = 32 << 10;
    private const int LongMessage = 1 << 20;

    /// <summary>One that costs nothing.</summary>
    public static Network Free { get; } = new(0, double.PositiveInfinity);

    /// <summary>
    /// What a link that has been idle lets through at once, as one that is shaped by a token bucket does.
    /// </summary>
    public double BurstBytes { get; init; }

    /// <summary>
    /// The processor time that sending and receiving a message take together. It is part of the latency.
    /// </summary>
    public double OverheadSeconds { get; init; }

    /// <summary>What each byte adds to that.</summary>
    public double OverheadSecondsPerByte { get; init; }

    /// <summary>
    /// How far two long messages that cross take turns, from 0 to 1. Over TCP, a receiver's word that it is ready may
    /// queue behind what it is sending itself.
    /// </summary>
    public double TurnTaking { get; init; }

    /// <summary>The time that the ranks of a host take to open a segment of shared memory.</summary>
    public double SharingSeconds { get; init; }

    /// <summary>
    /// Times messages between the first rank and the last, which are on different hosts if any are. Every rank calls
    /// it. The bandwidth is that of long messages that go one way.
    /// </summary>
    public static Network Measure(ICommunicator world)
    {
        using var probe = new Probe(world);
        double brief = probe.Median(200, () => probe.Swap(ShortMessage));
        int times = (int)Math.Clamp(0.2 / probe.Median(3, probe.Fetch), 5, 40);
        double steady = probe.Median(times, probe.Fetch);
        double bandwidth = LongMessage / Math.Max(steady - brief, 1e-9);
        double rested = probe.Summary(Statistics.Minimum, 5, () => probe.After(steady, probe.Fetch));
        double crossing = probe.Summary(Statistics.Mean, times, () => probe.After(steady, probe.Cross));

        // Only the least time holds no wait for the other rank.
        double onTheWay = 2 * (brief + MiddlingMessage / bandwidth) + 1e-4;
        double overhead = probe.Summary(Statistics.Minimum, 20, () => probe.Swap(ShortMessage, 2 * brief + 1e-4));
        double middling = probe.Summary(Statistics.Minimum, 20, () => probe.Swap(MiddlingMessage, onTheWay));
        return new Network(brief, bandwidth)
        {
            BurstBytes = rested < 0.9 * steady ? (steady - rested) * bandwidth : 0,
            TurnTaking = Math.Clamp(crossing / rested - 1, 0, 1),
            OverheadSeconds = Math.Min(overhead, brief),
            SharingSeconds = world.Hosts.AnyShared ? world.Broadcast(probe.Share()) : 0,

            // A library that holds the message back until it is awaited makes the wire's time look like overhead.
            OverheadSecondsPerByte = Math.Clamp((middling - overhead) / MiddlingMessage, 0, 0.25 / bandwidth),
        };
    }

    public override string ToString() =>
        $"latency {LatencySeconds * 1e6:0.#} µs, bandwidth {BytesPerSecond / 1e6:N0} MB/s";

    /// <summary>Messages between the first rank and the last. Each method returns the seconds that it took.</summary>
    private sealed class Probe(ICommunicator world) : IDisposable
    {
        private readonly NativeArray<byte> _buffer = new(2 * LongMessage);
        private readonly int _peer = world.Size - 1 - world.Rank;
        private byte _filling;

        public double Median(int times, Func<double> timed) => Summary(Statistics.Median, times, timed);

        /// <summary>A statistic of the first rank's times. Every rank calls it.</summary>
        public double Summary(Func<IEnumerable<double>, double> statistic, int times, Func<double> timed)
        {
            bool takesPart = world.Rank == 0 || _peer == 0;
            return world.Broadcast(takesPart ? statistic(Enumerable.Range(0, times).Select(_ => timed())) : 0);
        }

        /// <param name="pause">Seconds to let pass, untimed, before the messages are awaited.</param>
        public double Swap(int bytes, double pause = 0) => Transfer(bytes, bytes, pause);

        /// <summary>A long message to the first rank.</summary>
        public double Fetch() => world.Rank == 0 ? Transfer(0, LongMessage, 0) : Transfer(LongMessage, 0, 0);

        /// <summary>A long message each way, until both have arrived.</summary>
        public double Cross() => Swap(LongMessage) + Swap(ShortMessage);

        public double After(double rest, Func<double> timed)
        {
            Spin(rest);
            Swap(ShortMessage);
            return timed();
        }

        /// <summary>Every rank calls it. It is timed once, because a job too pays for MPI's first call.</summary>
        public double Share()
        {
            world.Sum(0L);
            long began = Stopwatch.GetTimestamp();
            using SharedSegment? segment = world.Share(LongMessage);
            return Stopwatch.GetElapsedTime(began).TotalSeconds;
        }

        public void Dispose() => _buffer.Dispose();

        private static void Spin(double seconds)
        {
            long began = Stopwatch.GetTimestamp();
            while (Stopwatch.GetElapsedTime(began).TotalSeconds < seconds)
                Thread.Yield();
        }

        private double Transfer(int sent, int received, double pause)
        {
            // As in a solve, what is sent has just been written, and so is not in the receiver's cache.
            _buffer.Slice(0, sent).Fill(_filling++);
            var clock = Stopwatch.StartNew();
            world.Begin([Message.Of(_peer, _buffer, 0, sent)], [Message.Of(_peer, _buffer, LongMessage, received)]);
            if (pause > 0)
            {
                clock.Stop();
                Spin(pause);
                clock.Start();
            }

            world.End();
            return (double)clock.ElapsedTicks / Stopwatch.Frequency;
        }
    }
}
