using System.Reflection;
using System.Runtime.Intrinsics.Arm;
using System.Text;
using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Cli.Verbs;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Kernels;
using PageRankMpi.Mpi;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli;

/// <summary>The help text, made from the verbs' attributes and the lists of methods and formats.</summary>
internal static class Help
{
    private const int Width = 100;
    private const int Indent = 26;

    /// <summary>
    /// Under a launcher it names the MPI library in use, and otherwise those that the launchers would get.
    /// </summary>
    public static string Version(ICommunicator world)
    {
        string mpi = world.Size > 1 ? $"{world.Version}, {world.Size} ranks" : InstalledMpi();
        string simd = AdvSimd.IsSupported ? "neon" : Simd.For(SimdLevel.Auto).Level.Name();
        return $"pagerank {Release.Version}\nSIMD: {simd}\nMPI: {mpi}\n";
    }

    public static string Files()
    {
        var text = new StringBuilder(
            "Every verb that reads a graph tells its format and its columns from its contents.\nThese "
                + "options settle what cannot be told.\n\n"
        );
        Entry(text, "--format F", "{format}.");
        foreach (
            (OptionAttribute option, _) in Arguments.OptionsOf(typeof(RankVerb)).Where(entry => entry.Option.Hidden)
        )
        {
            Entry(text, Synopsis(option), option.HelpText);
        }
        return text.Append("\nExample:\n  pagerank rank links.csv --source-column source --target-column 2\n")
            .ToString();
    }

    public static string Overview()
    {
        var text = new StringBuilder(
            "Computes PageRank with a proven error bound, as one process or as many under mpiexec.\n\n"
                + "Usage: pagerank VERB ...\n"
                + "To start: pagerank rank FILE, where each line of FILE is a link such as 'home about'.\n\n"
        );
        foreach (Type verb in Arguments.Verbs)
            Entry(text, Synopsis(verb), verb.GetCustomAttribute<VerbAttribute>()!.HelpText);
        return text.Append(
                "\npagerank VERB --help lists a verb's options.\nExit codes: 0 done, "
                    + "2 bad input or usage, 3 not converged, 1 anything else.\n"
            )
            .ToString();
    }

    public static string For(Type verb)
    {
        OptionAttribute[] options = [.. Arguments.OptionsOf(verb).Select(entry => entry.Option)];
        string required = string.Concat(
            options.Where(option => option.Required).Select(option => $" {Synopsis(option)}")
        );
        var text = new StringBuilder(verb.GetCustomAttribute<VerbAttribute>()!.HelpText);
        text.Append("\n\nUsage: pagerank ").Append(Synopsis(verb)).Append(required).Append(" [options]\n");
        foreach (ValueAttribute value in Values(verb))
            Entry(text, value.MetaName, value.HelpText);
        foreach (
            (string title, OptionAttribute[] section) in HelpSections.Of([.. options.Where(option => !option.Hidden)])
        )
        {
            text.Append('\n').Append(title).Append(":\n");
            foreach (OptionAttribute option in section)
                Entry(text, Synopsis(option), Meaning(option));
        }
        if (options.Any(option => option.Hidden))
            text.Append("\npagerank help files has the options on columns, headers, separators and encodings.\n");
        return text.Append("\nExample:\n  ")
            .Append(((Verb)Activator.CreateInstance(verb)!).Example)
            .Append('\n')
            .ToString();
    }

    public static string Positionals(Type verb) =>
        string.Join(' ', Values(verb).Select(value => value.Required ? value.MetaName : $"[{value.MetaName}]"));

    private static string InstalledMpi()
    {
        string[] found = [.. LibrarySearch.Installed().Select(library => $"{library.Version} ({library.File})")];
        return found.Length > 0
            ? $"{string.Join(" or ", found)}, as the launcher decides"
            : "none found; one process needs none";
    }

    private static string Synopsis(Type verb) => $"{Arguments.NameOf(verb)} {Positionals(verb)}".TrimEnd();

    private static string Synopsis(OptionAttribute option) => $"--{option.LongName} {option.MetaValue}".TrimEnd();

    private static string Meaning(OptionAttribute option) =>
        option.Default is null ? option.HelpText : $"{option.HelpText} Default: {option.Default}.";

    private static IEnumerable<ValueAttribute> Values(Type verb) =>
        verb.GetProperties()
            .Select(property => property.GetCustomAttribute<ValueAttribute>())
            .OfType<ValueAttribute>()
            .OrderBy(value => value.Index);

    private static void Entry(StringBuilder text, string name, string meaning)
    {
        foreach (string option in (string[])["method", "partition", "format"])
        {
            meaning = meaning.Replace(
                $"{{{option}}}",
                string.Join(", ", Vocabulary.Of("rank", option)),
                StringComparison.Ordinal
            );
        }
        meaning = meaning.Replace(
            "{writable}",
            string.Join(
                ", ",
                GraphFormats.All.Where(format => format.Write is not null).Select(format => format.Extensions[0])
            ),
            StringComparison.Ordinal
        );
        string line = $"  {name}".PadRight(Indent - 1);
        foreach (string word in meaning.Split(' '))
        {
            if (line.Length + 1 + word.Length > Width)
            {
                text.Append(line).Append('\n');
                line = new string(' ', Indent - 1);
            }

            line += " " + word;
        }

        text.Append(line).Append('\n');
    }
}
