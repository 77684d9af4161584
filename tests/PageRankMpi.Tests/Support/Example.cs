using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace PageRankMpi.Tests.Support;

/// <summary>A fenced block of the README or the manual.</summary>
/// <param name="Shown">The <c>text</c> block right below it, which shows what it prints.</param>
internal sealed partial record Example(string Place, string Code, string Shown)
{
    public static string[] Pages =>
        [Path.Join(Places.Root, "README.md"), .. Directory.GetFiles(Path.Join(Places.Root, "docs"), "*.md").Order()];

    public static IEnumerable<Example> In(string language) =>
        Pages.SelectMany(page =>
            Fences()
                .Matches(File.ReadAllText(page))
                .Where(block => block.Groups[1].Value == language)
                .Select(
                    (block, i) =>
                        new Example($"{Path.GetFileName(page)} {i + 1}", block.Groups[2].Value, block.Groups[3].Value)
                )
        );

    /// <summary>
    /// Compiles a program that sees only the libraries' public surface, and returns the command that runs it.
    /// </summary>
    public static string[] Compile(string code)
    {
        const string Usings =
            "global using System; global using System.Collections.Generic; global using System.Linq; "
            + "global using System.Threading;";
        string folder = Path.GetDirectoryName(Places.Fresh("example"))!;
        string tests = typeof(Example).Assembly.Location;
        string[] assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator);
        var result = CSharpCompilation
            .Create(
                "example",
                [CSharpSyntaxTree.ParseText(Usings), CSharpSyntaxTree.ParseText(code)],
                assemblies.Select(path => MetadataReference.CreateFromFile(path))
            )
            .Emit(Path.Join(folder, "example.dll"));
        Assert.That(
            result.Diagnostics.Where(diagnostic =>
                diagnostic.Severity >= DiagnosticSeverity.Warning && diagnostic.Id != "CS1701"
            ),
            Is.Empty
        );
        foreach (
            string library in assemblies.Where(path =>
                path.StartsWith(AppContext.BaseDirectory, StringComparison.Ordinal)
            )
        )
        {
            File.CreateSymbolicLink(Path.Join(folder, Path.GetFileName(library)), library);
        }
        File.Copy(Path.ChangeExtension(tests, ".runtimeconfig.json"), Path.Join(folder, "example.runtimeconfig.json"));
        // With a TERM, .NET's Console writes an escape code to the terminal that Open MPI gives each rank.
        return ["env", "TERM=", Command.Require("dotnet"), Path.Join(folder, "example.dll")];
    }

    public override string ToString() => Place;

    [GeneratedRegex(
        @"^```(\w+)\n(.*?)^```$(?:\n\n```text\n(.*?)^```$)?",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Fences();
}
