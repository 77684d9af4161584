using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Writes a generated graph as Common Crawl offers its own: gzip parts of links in <c>edges</c>, and of ids and names
/// in <c>vertices</c>. The threads of all ranks take the parts in turn, and the folder appears whole or not at all.
/// </summary>
internal sealed class GeneratedParts(Machine machine, Func<Generator> newGenerator, int parts)
{
    public void Write(string path)
    {
        ICommunicator world = machine.World;
        string place = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        string name = world.Broadcast($".{Path.GetFileName(place)}.{Path.GetRandomFileName()}.part");
        string draft = Path.Join(Path.GetDirectoryName(place), name);
        try
        {
            world.OnRoot(() => Attempt(path, () => Start(path, draft)));
            world.Together(() => machine.Team.Run(thread => WriteShare(draft, thread)));
            world.OnRoot(() => Attempt(path, () => Finish(draft, place)));
        }
        finally
        {
            if (world.Rank == 0 && Directory.Exists(draft))
                Directory.Delete(draft, recursive: true);
        }
    }

    private static void Start(string path, string draft)
    {
        if (Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any())
            throw new InputException($"cannot write {path}: found files in the folder, expected a new or empty one");
        Directory.CreateDirectory(Path.Join(draft, "edges"));
        Directory.CreateDirectory(Path.Join(draft, "vertices"));
    }

    private static void Finish(string draft, string place)
    {
        if (Directory.Exists(place))
            Directory.Delete(place);
        Directory.Move(draft, place);
    }

    private static void Attempt(string path, Action work)
    {
        try
        {
            work();
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            throw new InputException($"cannot write {path}: {FileNames.Reason(fault, "")}");
        }
    }

    private void WriteShare(string draft, int thread)
    {
        ICommunicator world = machine.World;
        Generator generator = newGenerator();
        using var links = new LinkList(weighted: false);
        byte[] room = new byte[HostGenerator.LongestName];
        for (int part = thread * world.Size + world.Rank; part < parts; part += machine.Team.Size * world.Size)
        {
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

    private void WritePart(string folder, int part, Generator generator, Action<TextOutput, int> addPage) =>
        new OutputFile(Path.Join(folder, $"part-{part:D5}.txt.gz")).Write(stream =>
        {
            var text = new TextOutput(stream);
            long pages = generator.Labels.Pages;
            for (long page = pages * part / parts; page < pages * (part + 1) / parts; page++)
                addPage(text, (int)page);
            text.Flush();
        });
}
