using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Writes a generated graph as Common Crawl offers its own: gzip parts of links in <c>edges</c>, and of ids and names
/// in <c>vertices</c>. The threads of all ranks take the parts in turn, and the folder appears whole or not at all.
/// </summary>
internal sealed class GeneratedParts(
    Machine machine,
    Func<Generator> newGenerator,
    int parts,
    Action<long, long> progress
)
{
    public void Write(string path)
    {
        ICommunicator world = machine.World;
        string place = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        string parent = Path.GetDirectoryName(place) ?? place;
        string draft = world.Broadcast(Unfinished.PathIn(parent, Path.GetFileName(place)));
        FileStream? held = null;
        try
        {
            OnRoot(() =>
            {
                if (
                    File.Exists(place) || (Directory.Exists(place) && Directory.EnumerateFileSystemEntries(place).Any())
                )
                {
                    throw new InputException($"cannot write {path}: found files there, expected a new or empty folder");
                }
                Unfinished.DeleteAbandoned(parent, Path.GetFileName(place));
                held = Unfinished.CreateFolder(draft);
                Directory.CreateDirectory(Path.Join(draft, "edges"));
                Directory.CreateDirectory(Path.Join(draft, "vertices"));
            });
            // Where the hosts do not share the folder, those that see it write it all.
            bool[] sees = world.Concatenate<bool>([Directory.Exists(draft)]);
            int[] writers = [.. Enumerable.Range(0, world.Size).Where(rank => sees[rank])];
            world.Together(() => machine.Team.Run(thread => WriteShare(draft, writers, thread)));
            OnRoot(() =>
            {
                held!.Dispose();
                if (Directory.Exists(place))
                    Directory.Delete(place);
                Directory.Move(draft, place);
            });
        }
        finally
        {
            held?.Dispose();
            if (world.Rank == 0)
                Unfinished.Delete(draft);
        }

        void OnRoot(Action work) => world.OnRoot(() => OutputFile.Guard(path, work));
    }

    private void WriteShare(string draft, int[] writers, int thread)
    {
        int writer = writers.IndexOf(machine.World.Rank);
        if (writer < 0)
            return;
        Generator generator = newGenerator();
        using var links = new LinkList(weighted: false);
        byte[] room = new byte[HostGenerator.LongestName];
        int ofRank = (parts - writer + writers.Length - 1) / writers.Length;
        for (int turn = thread; turn < ofRank; turn += machine.Team.Size)
        {
            int part = turn * writers.Length + writer;
            if (thread == 0)
                progress(turn, ofRank);
            WritePart(Path.Join(draft, "edges"), part, generator, AddLinks);
            WritePart(Path.Join(draft, "vertices"), part, generator, AddName);
        }

        void AddLinks(TextOutput text, int page)
        {
            generator.Read(page, links);
            foreach (Link link in links.Links.Span)
                text.Add(page).Add('\t').Add(link.Target).Add('\n');
        }

        void AddName(TextOutput text, int page)
        {
            text.Add(page).Add('\t');
            if (generator is HostGenerator hosts)
                text.Add(hosts.NameOf(page, room));
            else
                text.Add(page);
            text.Add('\n');
        }
    }

    private void WritePart(string folder, int part, Generator generator, Action<TextOutput, int> addPage)
    {
        string path = Path.Join(folder, $"part-{part:D5}.txt.gz");
        new OutputFile(path).Write(stream =>
        {
            var text = new TextOutput(stream);
            long pages = generator.Labels.Pages;
            for (long page = pages * part / parts; page < pages * (part + 1) / parts; page++)
                addPage(text, (int)page);
            text.Flush();
        });
        // With no text .NET writes no gzip frame either, and the part would look cut short.
        if (new FileInfo(path).Length == 0)
            File.Delete(path);
    }
}
