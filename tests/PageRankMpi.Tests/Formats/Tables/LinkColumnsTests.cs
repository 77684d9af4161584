using PageRankMpi.Formats;

namespace PageRankMpi.Tests;

/// <summary>Tables as people have them. Most hold the links of <see cref="Pairs"/>.</summary>
[TestFixture(1, 1)]
[TestFixture(3, 2)]
internal sealed class LinkColumnsTests(int ranks, int threads)
{
    private static readonly int[][] Pairs =
    [
        [0, 2],
        [0, 3],
        [1, 2],
        [2, 0],
        [3, 1],
        [3, 0],
        [2, 3],
    ];
    private static readonly string[] Words = ["ash", "birch", "cedar", "elm"];

    /// <summary>In a row, {i} is its number, {s} and {t} are its ends, and {S} and {T} the same as words.</summary>
    [TestCase(",u,v", "{i},{s},{t}")]
    [TestCase(",page,link", "{i},{S},{T}")]
    [TestCase("\tu\tv", "{i}\t{s}\t{t}")]
    [TestCase("Unnamed: 0,a,b", "{i},{s},{t}")]
    [TestCase("id,customer,supplier", "{i},{s},{t}")]
    [TestCase("time,sender,receiver", "10{i},{s},{t}")]
    [TestCase("\"from\" \"to\"", "\"1{i}\" \"{S}\" \"{T}\"")]
    [TestCase("", "2020-01-1{i} {S} {T}")]
    [TestCase("", "{i},{S},{T}")]
    [TestCase("", "170000000{i}\t{s}\t{t}")]
    [TestCase("# time target source", "{i} {t} {s}")]
    [TestCase("link,page", "{T},{S}")]
    [TestCase("v,u", "{t},{s}")]
    [TestCase("page,link", "{S},{T}")]
    [TestCase("0,1", "{S},{T}")]
    [TestCase("to_user,from_user", "{T},{S}")]
    [TestCase(":END_ID(Tree),:START_ID(Tree),:TYPE", "{T},{S},LINKS")]
    [TestCase("Bericht\n\nKunde;Lieferant;Betrag", "{S};{T};1,5")]
    [TestCase("", "{S},cites,{T}")]
    [TestCase("source,from,to", "web,{S},{T}")]
    [TestCase("source,target", "{s},{t}.0")]
    [TestCase("", "{s} {t} {'weight': 2.0, 'year': 2020}")]
    [TestCase("", "{S},{T},{'weight': 2.0, 'year': 2020}")]
    [TestCase("", "{\"when\": \"May {i}\", \"dst\": {t}.0, \"src\": {s}}")]
    [TestCase(
        "Type,Source,Destination,Follow,Target\nImage,ash,x.png,true,\nHyperlink,ash,login,FALSE,",
        "Hyperlink,{S},{T},TRUE,_blank"
    )]
    [TestCase("other-search\tash\texternal\t90", "{S}\t{T}\tlink\t12")]
    [TestCase("_id,_labels,_start,_end,_type\n0,:Tree,,,", ",,{s},{t},LINKS")]
    public void FindsTheLinks(string header, string row)
    {
        string end = row.Contains("{S}", StringComparison.Ordinal) ? "{S}>{T}" : "{s}>{t}";
        Assert.That(Table(header, row).Load().Links, Is.EquivalentTo(Rows(end)));
    }

    [TestCase(",u,v", "{i},{s},{t}", "from column 'u' to column 'v'; --source-column")]
    [TestCase("source,target", "{s},{t}.0", "read as integers: 7; --as-typed")]
    [TestCase("Kunde,Lieferant", "{S},{T}", "'Kunde' and 'Lieferant' occur nowhere else; --header yes")]
    [TestCase("ash elm\n#oak elm\n# a remark\n#fir elm", "{S} {T}", "dropped as comments: 2; --comments no")]
    [TestCase("ash {elm", "{S} {T}", "quotes, such as '{elm': 1")]
    [TestCase("ash,NaN", "{S},{T}", "'NaN' is read as the name of a page")]
    [TestCase("Ash,ELM", "{S},{T}", "separate pages: 2")]
    [TestCase("caf\u00E9,cafe\u0301", "{S},{T}", "separate pages: 1")]
    [TestCase("\uD55C,\u1112\u1161\u11AB", "{S},{T}", "separate pages: 1")]
    [TestCase("red oak,red\u00A0oak", "{S},{T}", "separate pages: 1")]
    [TestCase("90 7", "{s} {t}", "there are 90 pages and 7 links; --header yes")]
    [TestCase("007,7", "{S},{T}", "such as '7' and '007'")]
    public void TellsItsDoubts(string header, string row, string note) =>
        Assert.That(Table(header, row).Load().Notes, Has.Some.Contain(note));

    [TestCase("{s} {t}")]
    [TestCase("{S}\t{T}")]
    [TestCase("{s} {t} 120000{i}977")]
    public void APlainListNeedsNoNote(string row) => Assert.That(Table("", row).Load().Notes, Is.Empty);

    [TestCase("| source | target |\n|---|:--|", "| {S} | {T} |")]
    [TestCase("source  target\n------  ------", "{s}       {t}")]
    public void ALineUnderTheHeaderIsNoLink(string header, string row) =>
        Assert.That(Table(header, row).Refusal(), Does.Contain("line 2: found a line of dashes"));

    [Test]
    public void TwoLikelyReadingsAreBothShown() =>
        Assert.That(
            Table("", "{i},{s},{t}").Refusal(),
            Does.Contain("--source-column 1 --target-column 2").And.Contain("--source-column 2 --target-column 3")
        );

    [TestCase("1 2 5\n2 3 9\n3 4 7\n4 5 8\n5 1 6\n", "1>2 2>3 3>4 4>5 5>1")]
    [TestCase("2 1 1\n3 1 1\n4 1 1\n5 1 1\n", "2>1 3>1 4>1 5>1")]
    [TestCase("u v\na b\nc d\n", "a>b c>d u>v")]
    [TestCase("1.0 2.0\n2.0 1.0\n", "1.0>2.0 2.0>1.0")]
    [TestCase("#a\t#b\n#b\t#a\n", "#a>#b #b>#a")]
    [TestCase("a\t#b\n#b\ta\n# a remark\n", "#b>a a>#b")]
    [TestCase("Source,Target,Type\na,b,Undirected\nb,c,Directed\nc,c,Undirected\n", "a>b b>a b>c c>c")]
    [TestCase(
        "\"Weird\"_Al\t%_sign\tlink\t10\n%_sign\t\"Heroes\"\tlink\t11\n",
        "\"Weird\"_Al>%_sign %_sign>\"Heroes\""
    )]
    [TestCase("[{\"from\": \"a\", \"to\": \"b\"},\n {\"to\": \"\\u00e9\", \"from\": \"b\"}]", "a>b b>é")]
    public void Reads(string text, string links) => Assert.That(Links(Job.Of(text), new()), Is.EqualTo(links));

    [Test]
    public void EachGuessCanBeOverridden()
    {
        Assert.That(Links(Job.Of("1,2.0\n"), new() { AsTyped = true }), Is.EqualTo("1>2.0"));
        Assert.That(Links(Job.Of("a b\n#c a\n"), new() { Comments = false }), Is.EqualTo("#c>a a>b"));
        Assert.That(Links(Job.Of("a #b\n#b a\n"), new() { Comments = true }), Is.EqualTo("a>#b"));
        Assert.That(Links(Job.Of("a\tb\tother\t10\n"), new() { Where = [new("type", "*")] }), Is.EqualTo("a>b"));
    }

    [Test]
    public void ConditionsOnOneColumnAreAlternatives()
    {
        var job = Job.Of("from,to,kind,year\n1,2,x,2020\n2,3,y,2020.0\n3,4,z,2020\n4,5,x,2021\n");
        RowCondition[] conditions = [new("kind", "x"), new("Kind", "y"), new("4", "2020")];
        Assert.That(Links(job, new() { Where = conditions }), Is.EqualTo("1>2 2>3"));
        Assert.That(On(job, new() { Where = [new("kind", "w")] }).Refusal(), Does.Contain("column 'kind' is 'w'"));
        Assert.That(On(job, new() { Where = [new("sort", "x")] }).Refusal(), Does.Contain("'sort' among them"));
    }

    [TestCase("a b {'x': {'weight': 9}, 'y': \"'weight': 8\", 'weight': np.float64(2.5)}\nb a {}\n", "a>b:2.5 b>a:1")]
    [TestCase("a;b;1,200\nb;a;0,5\n", "a>b:1.2 b>a:0.5")]
    [TestCase(":START_ID,:END_ID,weight:float,:TYPE\na,b,3,X\n", "a>b:3")]
    public void ReadsWeights(string text, string links) =>
        Assert.That(Links(Job.Of(text), new() { Weights = WeightUse.Require }), Is.EqualTo(links));

    [TestCase("a;b;0,5\nb;a;1.200\n", "line 2: found '1.200'")]
    [TestCase("a b 1\nb a 1e-400\n", "line 2: found '1e-400'")]
    [TestCase(",u,v\n0,a,b\n", "found no weights")]
    [TestCase("{\"u\": 1, \"v\": 2, \"w\": 1}\n{\"u\": 1, \"v\"\n", "line 2: found")]
    [TestCase("[{\"u\": 1, \"v\": 2, \"w\": 1}", "record 1: found")]
    public void Refuses(string text, string message) =>
        Assert.That(On(Job.Of(text), new() { Weights = WeightUse.Require }).Refusal(), Does.Contain(message));

    [Test]
    public void DecimalMarksAreComparedBeyondTheSample()
    {
        string text = string.Concat(Enumerable.Repeat("a;b;1\n", 300)) + "a;c;1.200\nb;a;0,5\n";
        Assert.That(On(Job.Of(text), new() { Weights = WeightUse.Require }).Refusal(), Does.Contain("thousands"));
    }

    [TestCase("0 1\n", "id,label\n0,ash\n1,elm\n6,oak\n", "0 1 6")]
    [TestCase("ash elm\n", "id,label\n0,ash\n1,elm\n6,oak\n", "ash elm oak")]
    [TestCase("0 1\n", "id,label\n0,\n1,\n6,\n", "0 1 6")]
    [TestCase("0 1\n", ",node\n0,1\n1,7\n", "0 1 7")]
    [TestCase("0 1\n", "0 ash\n1 elm\n6 oak\n", "0 1 6")]
    [TestCase("ash elm\n", "name\nash\noak\n", "ash elm oak")]
    [TestCase("Li, A\tWu, B\n", "Li, A\nNg, C\n", "Li, A Ng, C Wu, B")]
    [TestCase("a b\n", "New York\nSan Jose\n", "New York San Jose a b")]
    [TestCase("a b\n", "{\"id\": \"c\", \"size\": 3}\n", "a b c")]
    public void VerticesComeFromTheColumnThatHoldsPages(string links, string vertices, string pages) =>
        Assert.That(
            string.Join(' ', On(Job.Of(links), new() { Vertices = Places.Write(vertices) }).Load().Pages),
            Is.EqualTo(pages)
        );

    private static IEnumerable<string> Rows(string row) =>
        Pairs.Select(
            (ends, number) =>
                row.Replace("{i}", $"{number}", StringComparison.Ordinal)
                    .Replace("{s}", $"{ends[0]}", StringComparison.Ordinal)
                    .Replace("{t}", $"{ends[1]}", StringComparison.Ordinal)
                    .Replace("{S}", Words[ends[0]], StringComparison.Ordinal)
                    .Replace("{T}", Words[ends[1]], StringComparison.Ordinal)
        );

    private Job Table(string header, string row) => On(Job.Of($"{header}\n{string.Join('\n', Rows(row))}\n"), new());

    private string Links(Job job, ReadOptions options) => string.Join(' ', On(job, options).Load().Links);

    private Job On(Job job, ReadOptions options) => job with { Ranks = ranks, Threads = threads, Read = options };
}
