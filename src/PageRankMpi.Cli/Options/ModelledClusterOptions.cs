using CommandLine;
using PageRankMpi.Runtime;
using PageRankMpi.Studies;

namespace PageRankMpi.Cli.Options;

/// <summary>The cluster on which a study replays its records.</summary>
internal sealed class ModelledClusterOptions : OptionGroup
{
    [Option("hosts", MetaValue = "N", HelpText = "Of the modelled cluster. Default: as many as the processes need.")]
    public string? Hosts { get; set; }

    [Option(
        "cores-per-host",
        MetaValue = "N",
        HelpText = "Of the modelled cluster. Default: as launched, or with --latency or --bandwidth, 1."
    )]
    public string? CoresPerHost { get; set; }

    [Option("latency", MetaValue = "US", HelpText = "Of the modelled cluster, in microseconds. Default: as measured.")]
    public string? Latency { get; set; }

    [Option("bandwidth", MetaValue = "MB", HelpText = "Of the modelled cluster, in MB/s. Default: as measured.")]
    public string? Bandwidth { get; set; }

    [Option(
        "memory-bandwidth",
        MetaValue = "MB",
        HelpText = "What the processes of a modelled host share, in MB/s. Default: no limit."
    )]
    public string? MemoryBandwidth { get; set; }

    public ClusterDescription Description =>
        new()
        {
            Hosts = Integer("--hosts", Hosts, 1),
            CoresPerHost = Integer("--cores-per-host", CoresPerHost, 1),
            LatencySeconds = Positive("--latency", Latency) / 1e6,
            BytesPerSecond = Positive("--bandwidth", Bandwidth) * 1e6,
            MemoryBytesPerSecond = Positive("--memory-bandwidth", MemoryBandwidth) * 1e6,
        };

    public static double? Positive(string option, string? text) =>
        Number(option, text) is var number && number is null or (> 0 and <= 1e6)
            ? number
            : throw new InputException($"{option}: found {text}, expected a number above 0, up to 1e6");
}
