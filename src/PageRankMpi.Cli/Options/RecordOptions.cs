using CommandLine;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Options;

/// <summary>How a job is recorded, so that a study can replay it.</summary>
internal sealed class RecordOptions : OptionGroup
{
    [Option("record", MetaValue = "FILE", HelpText = "Write each process's CPU time and messages, as study does.")]
    public string? File { get; set; }

    [Option("as-hosts-of", MetaValue = "N", HelpText = "With --record, exchange as if every N processes had a host.")]
    public string? RanksPerHost { get; set; }

    /// <summary>Ends a recording, and writes it to the file that rank 0 has. Every rank calls it.</summary>
    public static void Save(RecordingCommunicator? recorder, OutputFile? file)
    {
        JobRecord? record = recorder?.Finish();
        recorder?.OnRoot(() => file!.Write(record!.Write));
    }

    /// <summary>The communicator to run on, or null if nothing is to be recorded. Every rank calls it.</summary>
    public RecordingCommunicator? Start(ICommunicator world)
    {
        int? ranksPerHost = Integer("--as-hosts-of", RanksPerHost, 1);
        if (File is not null)
            return new RecordingCommunicator(world, ranksPerHost ?? int.MaxValue);
        return ranksPerHost is null ? null : throw new InputException("found --as-hosts-of, expected --record with it");
    }
}
