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
        // Containers have host names of their own but share a kernel's cores, so a machine is known by its boot id.
        string kernel = HostFiles.Lines("/proc/sys/kernel/random/boot_id").FirstOrDefault() ?? Environment.MachineName;
        int[] allowed =
        [
            .. Numbers(
                HostFiles.Field("/proc/self/status", "Cpus_allowed_list") ?? $"0-{Environment.ProcessorCount - 1}"
            ),
        ];
        int quota = Environment.ProcessorCount < allowed.Length ? Environment.ProcessorCount : int.MaxValue;
        string own =
            $"{kernel} {Environment.MachineName} {quota} {string.Join(',', allowed.Select(CoreOf).Distinct())}\n";
        string[][] ranks =
        [
            .. new string(world.Concatenate<char>(own)).Split('\n')[..^1].Select(line => line.Split(' ')),
        ];
        (int Ranks, int Cores)[] machines =
        [
            .. ranks
                .GroupBy(rank => rank[0])
                .Select(machine =>
                    (
                        machine.Count(),
                        Math.Min(
                            machine.SelectMany(rank => Numbers(rank[^1])).Distinct().Count(),
                            machine.Max(rank => Numbers(rank[^2]).Single())
                        )
                    )
                ),
        ];
        return new Hardware(
            HostFiles.Field("/proc/cpuinfo", "model name") ?? RuntimeInformation.ProcessArchitecture.ToString(),
            ranks.DistinctBy(rank => rank[1]).Count(),
            machines.Sum(machine => machine.Cores),
            machines.Any(machine => machine.Ranks > machine.Cores)
        );
    }

    private static int CoreOf(int thread) =>
        HostFiles.Lines($"/sys/devices/system/cpu/cpu{thread}/topology/thread_siblings_list") is [string siblings]
            ? Numbers(siblings).First()
            : thread;

    /// <summary>Reads a list such as 0-3,8.</summary>
    private static IEnumerable<int> Numbers(string list) =>
        list.Split(',')
            .Select(range => Array.ConvertAll(range.Split('-'), int.Parse))
            .SelectMany(ends => Enumerable.Range(ends[0], ends[^1] - ends[0] + 1));
}
