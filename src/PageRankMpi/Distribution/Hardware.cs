using System.Runtime.InteropServices;

namespace PageRankMpi.Distribution;

/// <summary>What a job's ranks are really running on, whatever the hostfile claims.</summary>
/// <param name="Processor">Rank 0's.</param>
/// <param name="Cores">The cores that the ranks may use, on all hosts. A core's hardware threads count once.</param>
/// <param name="Oversubscribed">Whether any machine has more ranks than such cores.</param>
internal sealed record Hardware(string Processor, int Hosts, int Cores, bool Oversubscribed)
{
    /// <summary>Every rank calls it.</summary>
    public static Hardware Of(ICommunicator world)
    {
        string[] lines = new string(world.Concatenate<char>(Seat.OfThisRank() + "\n")).Split('\n')[..^1];
        Seat[] seats = Array.ConvertAll(lines, Seat.Parse);
        (int Ranks, int Cores)[] machines =
        [
            .. seats.GroupBy(seat => seat.Kernel).Select(machine => (machine.Count(), CoresOf(machine))),
        ];
        return new Hardware(
            HostFiles.Field("/proc/cpuinfo", "model name") ?? RuntimeInformation.ProcessArchitecture.ToString(),
            seats.DistinctBy(seat => seat.Host).Count(),
            machines.Sum(machine => machine.Cores),
            machines.Any(machine => machine.Ranks > machine.Cores)
        );
    }

    private static int CoresOf(IEnumerable<Seat> machine) =>
        Math.Min(machine.SelectMany(seat => seat.Cores).Distinct().Count(), machine.Max(seat => seat.Quota));

    private static int CoreOf(int thread) =>
        HostFiles.Lines($"/sys/devices/system/cpu/cpu{thread}/topology/thread_siblings_list") is [string siblings]
            ? Numbers(siblings).First()
            : thread;

    /// <summary>Reads a list such as 0-3,8.</summary>
    private static IEnumerable<int> Numbers(string list) =>
        list.Split(',')
            .Select(range => Array.ConvertAll(range.Split('-'), int.Parse))
            .SelectMany(ends => Enumerable.Range(ends[0], ends[^1] - ends[0] + 1));

    /// <summary>Where one rank runs.</summary>
    /// <param name="Kernel">The boot id. Containers have host names of their own, but share a kernel's cores.</param>
    /// <param name="Quota">The cores' worth of time that its control group allows.</param>
    private sealed record Seat(string Kernel, string Host, int Quota, int[] Cores)
    {
        public static Seat OfThisRank()
        {
            string? bootId = HostFiles.Lines("/proc/sys/kernel/random/boot_id").FirstOrDefault();
            string? allowed = HostFiles.Field("/proc/self/status", "Cpus_allowed_list");
            int[] threads = [.. Numbers(allowed ?? $"0-{Environment.ProcessorCount - 1}")];
            int quota = Environment.ProcessorCount < threads.Length ? Environment.ProcessorCount : int.MaxValue;
            return new Seat(
                bootId ?? Environment.MachineName,
                Environment.MachineName,
                quota,
                [.. threads.Select(CoreOf).Distinct()]
            );
        }

        public static Seat Parse(string line)
        {
            string[] words = line.Split(' ');
            return new Seat(words[0], words[1], Numbers(words[^2]).Single(), [.. Numbers(words[^1])]);
        }

        public override string ToString() => $"{Kernel} {Host} {Quota} {string.Join(',', Cores)}";
    }
}
