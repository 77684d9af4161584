using CommandLine;
using PageRankMpi.Cli.Printing;
using PageRankMpi.Distribution;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli.Verbs;

[Verb("completion", HelpText = "Print a script that completes verbs, options and their values.")]
internal sealed class CompletionVerb : Verb
{
    [Value(0, MetaName = "SHELL", HelpText = "Default: bash, the only one.")]
    public string? Shell { get; set; }

    public override string Example => "source <(pagerank completion bash)";

    protected override int Execute(ICommunicator world, Terminal terminal)
    {
        if (Shell is not (null or "bash"))
            throw Choices.Unknown("SHELL", Shell, ["bash"]);
        string verbs = string.Join(' ', Arguments.Verbs.Select(Arguments.NameOf));

        // Bash makes a word of the = in --option=value. Where no word fits, -o default falls back on file names.
        terminal.Result(
            $$"""
            _pagerank() {
                local word="${COMP_WORDS[COMP_CWORD]}" previous="${COMP_WORDS[COMP_CWORD - 1]}" words=""
                if [[ "$word" == = ]]; then
                    word=""
                elif [[ "$previous" == = ]]; then
                    previous="${COMP_WORDS[COMP_CWORD - 2]}"
                fi
                if ((COMP_CWORD == 1)); then
                    words="{{verbs}} help --help --version"
                else
                    case "${COMP_WORDS[1]} $previous $word" in
                        "help help "*) words="{{verbs}} files" ;;
            {{string.Join(
                '\n',
                Arguments.Verbs.SelectMany(Cases).Select(line =>
                    $"            {line.Pattern}) words=\"{string.Join(' ', line.Words)}\" ;;"
                )
            )}}
                    esac
                fi
                mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
            }
            complete -o default -F _pagerank pagerank

            """
        );
        return ExitCode.Done;
    }

    private static IEnumerable<(string Pattern, IEnumerable<string> Words)> Cases(Type type)
    {
        string verb = Arguments.NameOf(type);
        string[] options = [.. Arguments.OptionsOf(type).Select(entry => entry.Option.LongName)];
        return options
            .Prepend("")
            .Select(option =>
                (Pattern: $"\"{verb} {(option == "" ? verb : $"--{option}")} \"*", Words: Vocabulary.Of(verb, option))
            )
            .Where(line => line.Words.Any())
            .Prepend(($"\"{verb} \"*\" -\"*", options.Append("help").Select(option => $"--{option}")));
    }
}
