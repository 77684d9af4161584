using System.Diagnostics;
using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;
using PageRankMpi.Solvers;

namespace PageRankMpi.Cli.Verbs;

[Verb("partition", HelpText = "Compare the partitioners' balance and communication, with no launch.")]
internal sealed class PartitionVerb : GraphVerb
{
    private const int TimedSteps = 20;

    [Option("parts", MetaValue = "P", Required = true, HelpText = "The number of processes to plan for.")]
    public string? Parts { get; set; }

    [Option("partition", MetaValue = "LIST", HelpText = "Any of {partition}, joined by commas. Default: all.")]
    public string? Kinds { get; set; }

    [Option(
        "output",
        MetaValue = "FILE",
        HelpText = "Save the partition, for rank --partition FILE. Needs a single partitioner."
    )]
    public string? Output { get; set; }

    public override string Example => "pagerank partition web.prg --parts 25 --partition hypergraph --output web.parts";

    protected override int Execute(ICommunicator world, Terminal terminal) => OnOneRank(world, machine =>
        {
            int parts = Integer("--parts", Parts, 1, 1 << 20)!.Value;
            PartitionKind[] kinds = Kinds is null
                ? [.. Partitioners.All]
                : Choices.ParseList<PartitionKind>("--partition", Kinds);
            if (Output is not null && kinds.Length > 1)
                throw new InputException("--output saves one partition: name a single partitioner with --partition");
            OutputFile? output = Output is null ? null : CheckedOutput(Output);
            if (Kinds is null && !MetisLibrary.IsInstalled)
            {
                terminal.Note(
                    "note: graph is left out, because METIS is not installed (Debian: apt install libmetis5)"
                );
                kinds = [.. kinds.Where(kind => kind != PartitionKind.Graph)];
            }

            using LoadedGraph loaded = Load(machine, ReadOptions(), terminal);
            double step = SerialStepSeconds(loaded.Graph);
            using NativeArray<int> hashed = Partitioners.Assign(loaded.Graph, PartitionKind.Hash, parts);
            terminal.Note(
                "Volumes are bytes a step with --exchange halo; "
                    + $"Allgather sends {8L * loaded.Graph.Pages * (parts - 1):N0}. "
                    + $"One Power step takes {1000 * step:0.###} ms."
            );
            terminal.Result(
                "partitioner  link_imbalance  row_imbalance  total_volume  largest_volume  messages  "
                    + "moved_from_hash  seconds  power_steps\n"
            );
            foreach (PartitionKind kind in kinds)
            {
                var clock = Stopwatch.StartNew();
                using NativeArray<int> assigned = Partitioners.Assign(loaded.Graph, kind, parts);
                double seconds = clock.Elapsed.TotalSeconds;
                var quality = PartitionQuality.Of(loaded.Graph.InLinks.Csr, assigned, parts);
                terminal.Result(
                    $"{kind.Name(), -11}{quality.LinkImbalance, 16:F3}{quality.RowImbalance, 15:F3}"
                        + $"{8 * quality.Volume, 14}{8 * quality.LargestVolume, 16}{quality.Messages, 10}"
                        + $"{PartitionQuality.Moved(hashed, assigned), 17}{seconds, 9:F3}{seconds / step, 13:F1}\n"
                );
                if (output is not null)
                    PartitionFile.Write(loaded.Graph, assigned, parts, output);
            }
        });

    private static double SerialStepSeconds(Graph graph)
    {
        using var team = new Team(1);
        var clock = new Stopwatch();
        var options = new RankOptions
        {
            Method = Methods.Power,
            Iterations = TimedSteps + 1,
            Team = team,
            Progress = Time,
        };
        Ranker.Rank(graph, options).Dispose();
        return clock.Elapsed.TotalSeconds / TimedSteps;

        // The clock starts after the first step, so that set-up is left out.
        void Time(long step, double _)
        {
            if (step <= TimedSteps)
                clock.Start();
            else
                clock.Stop();
        }
    }
}
