using System.Globalization;
using System.Reflection;
using CommandLine;
using PageRankMpi.Cli.Options;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Cli.Verbs;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli;

/// <summary>Turns the command line into a verb, or into one error that says what was expected.</summary>
internal static class Arguments
{
    public static readonly Type[] Verbs =
    [
        typeof(RankVerb),
        typeof(HitsVerb),
        typeof(RelatedVerb),
        typeof(ExplainVerb),
        typeof(CrawlVerb),
        typeof(SearchVerb),
        typeof(GenerateVerb),
        typeof(ConvertVerb),
        typeof(InfoVerb),
        typeof(PartitionVerb),
        typeof(StudyVerb),
        typeof(NetworkVerb),
        typeof(CompletionVerb),
    ];

    public static string NameOf(Type verb) => verb.GetCustomAttribute<VerbAttribute>()!.Name;

    /// <summary>The verb to run, or null if the request was for help or the version.</summary>
    public static Verb? Parse(string[] words, ICommunicator world, Terminal terminal)
    {
        switch (words)
        {
            case []:
                throw new InputException(
                    "found no verb, expected one as in 'pagerank rank FILE'; pagerank --help lists them"
                );
            case ["--help" or "-h" or "help"]:
                terminal.Result(Help.Overview());
                return null;
            case ["help", "files"]:
                terminal.Result(Help.Files());
                return null;
            case ["--version" or "version"]:
                terminal.Result(Help.Version(world));
                return null;
        }

        string name = words[0] == "help" ? words[1] : words[0];
        Type type = Array.Find(Verbs, verb => NameOf(verb) == name) ?? throw UnknownVerb(name);
        if (words[0] == "help" || words.TakeWhile(word => word != "--").Any(word => word is "--help" or "-h"))
        {
            terminal.Result(Help.For(type));
            return null;
        }

        // The parser asks System.Console for its width, and Console then sends a known terminal an escape sequence.
        Environment.SetEnvironmentVariable("TERM", null);
        using var parser = new Parser(settings =>
        {
            settings.AutoHelp = false;
            settings.AutoVersion = false;
            settings.EnableDashDash = true;
            settings.AllowMultiInstance = true;
            settings.ParsingCulture = CultureInfo.InvariantCulture;
        });
        (List<string> plain, List<string> options) = Separated(type, words[1..]);
        OptionGroup verb = Fill(type, plain);
        foreach (PropertyInfo group in GroupsOf(type))
            group.SetValue(verb, Fill(group.PropertyType, []));
        return (Verb)verb;

        OptionGroup Fill(Type group, List<string> values)
        {
            HashSet<string> names = [.. OwnOptionsOf(group).Select(entry => $"--{entry.Option.LongName}")];
            IEnumerable<string> own = options.Where(option => names.Contains(option.Split('=')[0]));
            bool looksLikeOption = values.Exists(word => word.StartsWith('-') && word != "-");
            string[] line = looksLikeOption ? [.. own, "--", .. values] : [.. values, .. own];
            line = [NameOf(group), .. line];
            ParserResult<object> result = parser.ParseArguments(line, group);
            return result.Value as OptionGroup
                ?? throw new InputException($"{Describe(result.Errors.First(), type)}; see pagerank {name} --help");
        }
    }

    /// <summary>Each option of a verb, those of its groups among them, and whether it is a switch.</summary>
    public static IEnumerable<(OptionAttribute Option, bool IsSwitch)> OptionsOf(Type verb) =>
        OwnOptionsOf(verb).Concat(GroupsOf(verb).SelectMany(group => OwnOptionsOf(group.PropertyType)));

    private static IEnumerable<PropertyInfo> GroupsOf(Type verb) =>
        verb.GetProperties().Where(property => property.PropertyType.IsSubclassOf(typeof(OptionGroup)));

    private static IEnumerable<(OptionAttribute Option, bool IsSwitch)> OwnOptionsOf(Type type) =>
        from property in type.GetProperties()
        let option = property.GetCustomAttribute<OptionAttribute>()
        where option is not null
        select (option, property.PropertyType == typeof(bool));

    /// <summary>
    /// Sets the plain arguments apart and joins each option to its value. The parser would otherwise let
    /// <c>--seed a GRAPH</c> swallow the graph, take <c>--alpha -1</c> for two options, and ignore a stray word.
    /// </summary>
    private static (List<string> Plain, List<string> Options) Separated(Type verb, string[] words)
    {
        var switches = OptionsOf(verb).ToDictionary(entry => "--" + entry.Option.LongName, entry => entry.IsSwitch);
        List<string> options = [];
        List<string> plain = [];
        for (int i = 0; i < words.Length; i++)
        {
            string word = words[i];
            string name = word.Split('=')[0];
            if (word == "--")
            {
                plain.AddRange(words[(i + 1)..]);
                break;
            }

            if (!word.StartsWith('-') || word == "-")
            {
                plain.Add(word);
            }
            else if (!switches.TryGetValue(name, out bool isSwitch))
            {
                throw UnknownOption(verb, name);
            }
            else if (isSwitch)
            {
                options.Add(word == name ? word : throw new InputException($"{name}: found a value, expected none"));
            }
            else if (
                word != name
                    ? word.Length > name.Length + 1
                    : i + 1 < words.Length && words[i + 1].Length > 0 && !switches.ContainsKey(words[i + 1])
            )
            {
                options.Add(word != name ? word : $"{name}={words[++i]}");
            }
            else
            {
                throw new InputException($"{name}: found no value, expected one");
            }
        }

        PropertyInfo[] wanted = [.. verb.GetProperties().Where(property => property.IsDefined(typeof(ValueAttribute)))];
        if (plain.Count > wanted.Length && wanted.All(property => property.PropertyType == typeof(string)))
        {
            throw new InputException(
                $"found the extra argument {Printable.Quote(plain[wanted.Length])}; see pagerank {NameOf(verb)} --help"
            );
        }
        return (plain, options);
    }

    private static string Describe(Error error, Type verb) =>
        error switch
        {
            MissingRequiredOptionError { NameInfo.LongName: { Length: > 0 } option } =>
                $"{NameOf(verb)} needs --{option}",
            MissingRequiredOptionError => $"{NameOf(verb)} needs {Help.Positionals(verb)}",
            NamedError named => $"--{named.NameInfo.LongName} is given twice or without its value",
            _ => "the command line cannot be understood",
        };

    private static InputException UnknownVerb(string name)
    {
        string[] verbs = [.. Verbs.Select(NameOf)];
        return new InputException(
            $"found the verb {Printable.Quote(name)}{Suggestions.ForVerb(name, verbs)}, "
                + $"expected one of {string.Join(", ", verbs)}"
        );
    }

    private static InputException UnknownOption(Type verb, string name)
    {
        string[] verbsWithIt = [.. Verbs.Where(other => FlagsOf(other).Contains(name)).Select(NameOf)];
        return new InputException(
            $"{NameOf(verb)} has no option {Printable.Quote(name)}"
                + $"{Suggestions.ForOption(name, FlagsOf(verb), verbsWithIt)}; see pagerank {NameOf(verb)} --help"
        );

        static string[] FlagsOf(Type verb) => [.. OptionsOf(verb).Select(entry => $"--{entry.Option.LongName}")];
    }
}
