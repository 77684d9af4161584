using System.Diagnostics;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Binary;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Tests;

internal sealed class OutputFileTests
{
    [Test]
    public void AFailedWriteKeepsTheEarlierFileAndLeavesNoPart()
    {
        string path = Places.Write("earlier");
        Assert.Throws<InputException>(() =>
            new OutputFile(path).Write(stream =>
            {
                stream.WriteByte(1);
                throw new IOException("No space left on device");
            })
        );
        Assert.That(Directory.GetFiles(Path.GetDirectoryName(path)!), Is.EqualTo(new[] { path }));
        Assert.That(File.ReadAllText(path), Is.EqualTo("earlier"));
    }

    [Test]
    public void AFolderThatHoldsAnInputIsNotWritten()
    {
        string part = Places.Write("page\tscore\n", "part-00000.tsv");
        string folder = Path.GetDirectoryName(part)!;
        Assert.Throws<InputException>(() => OutputFile.RequireDistinct([folder + "/"], [part]));
        Assert.Throws<InputException>(() => OutputFile.RequireDistinct([folder + "/"], [folder]));
        Assert.DoesNotThrow(() => OutputFile.RequireDistinct([folder + "/"], [Path.Join(folder, "graph.txt")]));
    }

    [Test]
    public void WhatAKilledRunLeftIsRemovedButNotWhatALiveOneWrites()
    {
        string path = Places.Fresh("scores.tsv");
        string folder = Path.GetDirectoryName(path)!;
        string others = Unfinished.PathIn(folder, "scores.tsv.gz");
        using PartialFile live = new OutputFile(path).Begin();
        File.WriteAllText(Unfinished.PathIn(folder, "scores.tsv"), "");
        File.WriteAllText(others, "");
        _ = new OutputFile(path);
        Assert.That(Directory.GetFiles(folder), Is.EquivalentTo([live.Path, others]));
    }

    [Test]
    [Platform("Linux")]
    public void AFullDiskFailsACheckpointOnAllRanks()
    {
        string path = Places.Write("a b\nb c\nc d\nd a\n");
        string[] messages = ThreadWorld.Run(3, 1, machine =>
        {
            using LoadedGraph loaded = GraphLoader.Load(machine, path, new ReadOptions());
            using var scores = new NativeArray<double>(loaded.Graph.Rows);
            OutputFile? full = machine.World.Rank == 0 ? new OutputFile("/dev/full") : null;
            return Assert
                .Throws<InputException>(() => CheckpointFile.Write(loaded.Graph, scores, default, full))!
                .Message;
        });
        Assert.That(messages, Has.All.Contain("No space left"));
    }

    [Test]
    public void AHangUpLeavesNoPart()
    {
        string path = Places.Fresh("g.edges");
        var folder = new DirectoryInfo(Path.GetDirectoryName(path)!);

        // A test run under nohup would hand down its deafness to SIGHUP.
        string[] words =
        [
            "env",
            "--default-signal=HUP",
            Command.Program,
            "generate",
            "random",
            "--pages",
            "50000000",
            "--output",
            path,
        ];
        using Process process = new Command(words).Start();
        while (!process.HasExited && !folder.GetFiles().Any(file => file.Exists && file.Length > 0))
            Thread.Sleep(5);
        new Command("bash", "-c", $"kill -HUP {process.Id}").Run();
        process.WaitForExit();
        Assert.That(process.ExitCode, Is.EqualTo(129), process.StandardError.ReadToEnd());
        Assert.That(folder.GetFiles(), Is.Empty);
    }
}
