using System.Reflection;
using System.Text;
using CommandLine;
using PageRankMpi.Cli.Verbs;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Kernels;
using PageRankMpi.Runtime;
using PageRankMpi.Solvers;

namespace PageRankMpi.Cli.Printing;

/// <summary>The help text, made from the verbs' attributes and the lists of methods and formats.</summary>
internal static class Help
{
    private const int Width = 100, Indent = 26;

    public static string Version() =>
        $"pagerank {typeof(Help).Assembly.GetName().Version!.ToString(3)}\nSIMD: {Simd.For(SimdLevel.Auto).Level.Name()}\n";

    public static string Overview()
    {
        var text = new StringBuilder("Ranks the pages of a web graph, alone or under mpiexec, with a proven error bound.\n\nUsage: pagerank VERB ...\n\n");
        foreach (Type verb in Arguments.Verbs)
            Entry(text, $"{Arguments.NameOf(verb)} {Positionals(verb)}", verb.GetCustomAttribute<VerbAttribute>()!.HelpText);
        return text.Append("\npagerank VERB --help lists a verb's options.\nExit codes: 0 done, 2 bad input or usage, 3 not converged, 1 anything else.\n").ToString();
    }

    public static string For(Type verb)
    {
        var text = new StringBuilder($"{verb.GetCustomAttribute<VerbAttribute>()!.HelpText}\n\nUsage: pagerank {Arguments.NameOf(verb)} {Positionals(verb)} [options]\n\n");
        foreach (ValueAttribute value in Values(verb))
            Entry(text, value.MetaName, value.HelpText);
        foreach ((OptionAttribute option, _) in Arguments.OptionsOf(verb))
            Entry(text, $"--{option.LongName} {option.MetaValue}", option.HelpText + (option.Default is null ? "" : $" Default: {option.Default}."));
        return text.Append("\nExample:\n  ").Append(((Verb)Activator.CreateInstance(verb)!).Example).Append('\n').ToString();
    }

    public static string Positionals(Type verb) => string.Join(' ', Values(verb).Select(value => value.Required ? value.MetaName : $"[{value.MetaName}]"));

    private static IEnumerable<ValueAttribute> Values(Type verb) =>
        verb.GetProperties().Select(property => property.GetCustomAttribute<ValueAttribute>()).OfType<ValueAttribute>().OrderBy(value => value.Index);

    private static void Entry(StringBuilder text, string name, string meaning)
    {
        meaning = meaning
            .Replace("{methods}", string.Join(", ", Methods.All.Select(method => method.Name)), StringComparison.Ordinal)
            .Replace("{partitioners}", string.Join(", ", Enum.GetValues<PartitionKind>().Skip(1).Select(kind => kind.Name())), StringComparison.Ordinal)
            .Replace("{formats}", string.Join(", ", GraphFormats.All.Select(format => format.Name)), StringComparison.Ordinal)
            .Replace("{writable}", string.Join(", ", GraphFormats.All.Where(format => format.Write is not null).Select(format => format.Extensions[0])), StringComparison.Ordinal);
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
