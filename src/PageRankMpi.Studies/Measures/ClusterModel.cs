using PageRankMpi.Distribution;

namespace PageRankMpi.Studies.Measures;

/// <summary>
/// One rank's share of a step, from <see cref="Parts"/>. The bytes and messages are those of the halo exchange.
/// </summary>
/// <param name="StepSeconds">The method's work for one product.</param>
/// <param name="MultiplySeconds">The part of that which can hide an exchange.</param>
/// <param name="SplitSeconds">What it costs to multiply in the two passes that hiding takes.</param>
internal readonly record struct PartLoad(
    double Rows,
    double StepSeconds,
    double MultiplySeconds,
    double SplitSeconds,
    double BytesSent,
    double BytesReceived,
    double Messages
);

/// <summary>
/// Predicts a solve's time on ranks that each have a core and a link of their own. A step lasts as long as the slowest
/// rank computes, plus the exchange, plus its reductions of ⌈log₂ p⌉ latencies each. Ranks that share a memory bus or a
/// link will be slower than this.
/// </summary>
/// <param name="SerialSeconds">The method's measured solve on one rank.</param>
/// <param name="Products">Its products, each of which is one exchange.</param>
/// <param name="Reductions">Its reductions for each product.</param>
/// <param name="WholeStepSeconds">
/// Its step on the whole graph, timed as the parts' steps are. It turns their times into shares of the solve.
/// </param>
internal sealed record ClusterModel(double SerialSeconds, double Products, int Reductions, double WholeStepSeconds)
{
    /// <param name="overlaps">Whether the halo travels while ranks multiply, as it does between hosts.</param>
    public double Seconds(IReadOnlyList<PartLoad> parts, ExchangeKind exchange, Network network, bool overlaps)
    {
        double pages = parts.Sum(part => part.Rows);
        double rounds = Math.Ceiling(Math.Log2(parts.Count));
        if (exchange == ExchangeKind.Auto)
        {
            exchange = Exchange.Choose(
                (long)parts.Sum(part => part.BytesReceived) / sizeof(double),
                parts.Count,
                (int)pages
            );
        }
        double whole = sizeof(double) * (pages - parts.Min(part => part.Rows)) / network.BytesPerSecond;
        double moving = exchange switch
        {
            ExchangeKind.Halo => parts.Max(part =>
                part.Messages * network.LatencySeconds
                + Math.Max(part.BytesSent, part.BytesReceived) / network.BytesPerSecond
            ),
            ExchangeKind.Ring => (parts.Count - 1)
                * (network.LatencySeconds + sizeof(double) * parts.Max(part => part.Rows) / network.BytesPerSecond),
            _ => rounds * network.LatencySeconds + whole,
        };

        double scale = SerialSeconds / Products / WholeStepSeconds;
        double step =
            overlaps && exchange == ExchangeKind.Halo && parts.Count > 1
                ? parts.Max(part =>
                    scale * (part.StepSeconds + part.SplitSeconds) + Math.Max(0, moving - scale * part.MultiplySeconds)
                )
                : scale * parts.Max(part => part.StepSeconds) + moving;
        return Products * (step + Reductions * rounds * network.LatencySeconds);
    }
}
