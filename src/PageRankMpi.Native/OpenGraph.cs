using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace PageRankMpi.Native;

/// <summary>A graph that Python holds, whatever names its pages.</summary>
internal interface IOpenGraph : IDisposable
{
    JsonObject Call(Arguments arguments);
}

/// <summary>The functions of a graph. Each fills the caller's first array, which has an entry a page.</summary>
internal sealed class OpenGraph<TPage>(LinkGraph<TPage> graph, int? threads) : IOpenGraph
    where TPage : notnull
{
    private IReadOnlyList<string> Names => (IReadOnlyList<string>)graph.Pages;

    public JsonObject Call(Arguments arguments) =>
        arguments.Function switch
        {
            "rank" => Rank(arguments),
            "hits" => Hits(arguments),
            "page_numbers" => PageNumbers(arguments.Array<long>(0)),
            "page_names" => PageNames(arguments.Array<long>(0), arguments.Array<byte>(1)),
            _ => throw new MissingMethodException(arguments.Function),
        };

    public void Dispose() => graph.Dispose();

    /// <summary>After the scores may come the teleport, dangling and start vectors.</summary>
    private JsonObject Rank(Arguments arguments)
    {
        var defaults = new PageRankOptions<TPage>();
        PageRankOptions<TPage> options = defaults with
        {
            Alpha = arguments.Number("alpha") ?? defaults.Alpha,
            Tolerance = arguments.Number("tol") ?? defaults.Tolerance,
            Method = arguments.Text("method") ?? defaults.Method,
            MaxIterations = arguments.Integer("max_iter"),
            Threads = threads,
            TeleportByRow = arguments.Vector(1),
            DanglingByRow = arguments.Vector(2),
            Start = arguments.Vector(3),
        };
        if (arguments.Flag("give_away") == true)
            graph.GiveAway();
        PageRankResult<TPage> result = graph.Rank(options, progress: null, arguments.Cancellation);
        result.ScoreArray.CopyTo(arguments.Array<double>(0));
        return new JsonObject
        {
            // As text, because JSON has no infinity.
            ["error_bound"] = result.ErrorBound?.ToString("R", CultureInfo.InvariantCulture),
            ["converged"] = result.Converged,
            ["iterations"] = result.Iterations,
            ["certified_top"] = result.CertifiedTop,
            ["notes"] = Replies.Notes(result.NoteTexts.Skip(graph.NoteTexts.Count)),
        };
    }

    /// <summary>The arrays are the hubs, the authorities, and perhaps the hubs to start from.</summary>
    private JsonObject Hits(Arguments arguments)
    {
        var options = new HitsOptions
        {
            Tolerance = arguments.Number("tol") ?? new HitsOptions().Tolerance,
            MaxIterations = arguments.Integer("max_iter"),
            Threads = threads,
            HubsByRow = arguments.Vector(2),
        };
        HitsResult<TPage> result = graph.Hits(options, progress: null, arguments.Cancellation);
        result.HubArray.CopyTo(arguments.Array<double>(0));
        result.AuthorityArray.CopyTo(arguments.Array<double>(1));
        return new JsonObject { ["converged"] = result.Converged, ["iterations"] = result.Iterations };
    }

    /// <summary>A file's names as numbers, if all are whole. If not, the reply has the room that they need.</summary>
    private JsonObject PageNumbers(Span<long> numbers)
    {
        for (int row = 0; row < numbers.Length; row++)
        {
            if (!IsPlainNumber(Names[row], out numbers[row]))
                return new JsonObject { ["bytes"] = Names.Sum(name => (long)Encoding.UTF8.GetByteCount(name)) };
        }

        return [];
    }

    /// <summary>A file's names in UTF-8, one after another, and where each ends.</summary>
    private JsonObject PageNames(Span<long> ends, Span<byte> text)
    {
        int end = 0;
        for (int row = 0; row < ends.Length; row++)
        {
            end += Encoding.UTF8.GetBytes(Names[row], text[end..]);
            ends[row] = end;
        }

        return [];
    }

    /// <summary>Only 7 is the number 7: the names 007 and +7 are other pages.</summary>
    private static bool IsPlainNumber(string name, out long number)
    {
        Span<char> plain = stackalloc char[20];
        return long.TryParse(name, CultureInfo.InvariantCulture, out number)
            && number.TryFormat(plain, out int length, provider: CultureInfo.InvariantCulture)
            && plain[..length].SequenceEqual(name);
    }
}
