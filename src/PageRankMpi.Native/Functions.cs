using System.Text.Json.Nodes;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Tables;
using PageRankMpi.Graphs;
using PageRankMpi.Runtime;

namespace PageRankMpi.Native;

/// <summary>The functions that need no graph. All but one make one.</summary>
internal static class Functions
{
    public static JsonObject Call(Arguments arguments) =>
        arguments.Function switch
        {
            "read" => Opened(Read(arguments), arguments),
            "from_rows" => Opened(FromRows(arguments), arguments),
            "from_links" => Opened(FromLinks(arguments), arguments),
            "columns" => Columns(arguments.Texts("names")),
            _ => throw new MissingMethodException(arguments.Function),
        };

    private static LinkGraph<string> Read(Arguments arguments) =>
        LinkGraph.FromFile(arguments.Text("path")!, Options(arguments), progress: null, arguments.Cancellation);

    /// <summary>The arrays are the offsets, the targets and perhaps the weights.</summary>
    private static LinkGraph<int> FromRows(Arguments arguments) =>
        LinkGraph.FromCsr(
            arguments.Array<long>(0),
            arguments.Array<int>(1),
            arguments.Array<double>(2),
            Options(arguments)
        );

    /// <summary>The arrays are the sources, the targets and perhaps the weights. The pages are numbered.</summary>
    private static LinkGraph<int> FromLinks(Arguments arguments)
    {
        GraphOptions options = Options(arguments);
        int pages = arguments.Integer("pages")!.Value;
        var alone = new SingleProcess();
        return LinkGraph.Build(
            new Call(alone, options.Threads, arguments.Cancellation),
            () => alone,
            options,
            machine =>
            {
                var contents = new Contents(new NumberedLabels(pages, 0)) { Lists = [Links(arguments)] };
                var reading = new ReadOptions { Rules = options.Rules, Cancellation = arguments.Cancellation };
                LoadedGraph loaded = GraphLoader.From(machine, contents, reading, "links");
                return new GraphParts<int>(loaded.Graph, new NumberedPages(0, pages), loaded.Notes);
            }
        );
    }

    private static LinkList Links(Arguments arguments)
    {
        Span<int> sources = arguments.Array<int>(0);
        Span<int> targets = arguments.Array<int>(1);
        Span<double> weights = arguments.Array<double>(2);
        var list = new LinkList(weighted: !weights.IsEmpty);
        for (int link = 0; link < sources.Length; link++)
        {
            double weight = weights.IsEmpty ? 1 : weights[link];
            if (!Reading.IsWeight(weight))
                throw new InputException($"link {link + 1}: found {weight}, {Reading.ExpectedWeight}");
            list.Add(sources[link], targets[link], weight);
        }

        return list;
    }

    /// <summary>The columns that are named as sources with targets, and as weights, likeliest first.</summary>
    private static JsonObject Columns(string[] names) =>
        new()
        {
            ["ends"] = new JsonArray([
                .. ColumnNames.EndsIn(names).Select(pair => new JsonArray(pair.Source, pair.Target)),
            ]),
            ["weights"] = new JsonArray([.. ColumnNames.WeightsIn(names).Select(place => (JsonNode)place)]),
        };

    private static GraphFileOptions Options(Arguments arguments) =>
        new()
        {
            Undirected = arguments.Flag("undirected") ?? false,
            Transpose = arguments.Flag("transpose") ?? false,
            CountDuplicates = arguments.Flag("count_duplicates") ?? false,
            DropSelfLinks = arguments.Flag("drop_self_loops") ?? false,
            Threads = arguments.Integer("threads"),
            Format = arguments.Text("format"),
            Weighted = arguments.Flag("weighted") ?? false,
            Vertices = arguments.Text("vertices"),
            SourceColumn = arguments.Text("source_column"),
            TargetColumn = arguments.Text("target_column"),
            WeightColumn = arguments.Text("weight_column"),
            Where = arguments.Pairs("where"),
            Header = arguments.Flag("header"),
            Separator = arguments.Character("separator"),
            Comments = arguments.Flag("comments"),
            AsTyped = arguments.Flag("as_typed") ?? false,
            Encoding = arguments.Text("encoding"),
            Sheet = arguments.Text("sheet"),
            Variable = arguments.Text("variable"),
            IndexBase = arguments.Integer("index_base"),
        };

    private static JsonObject Opened<TPage>(LinkGraph<TPage> graph, Arguments arguments)
        where TPage : notnull =>
        new()
        {
            ["graph"] = (long)Exports.HandleOf(new OpenGraph<TPage>(graph, arguments.Integer("threads"))),
            ["pages"] = graph.PageCount,
            ["links"] = graph.LinkCount,
            ["notes"] = Replies.Notes(graph.NoteTexts),
        };
}
