using System.Text.Json;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace PageRankMpi.Studies.Reports;

internal enum Activity
{
    Compute,

    /// <summary>Data is on its way.</summary>
    Communication,

    /// <summary>Another rank is not ready.</summary>
    Wait,
}

/// <summary>A while in which a rank did one thing, in seconds from the start of the job.</summary>
internal readonly record struct Spell(Activity Activity, double Start, double End);

/// <summary>What each rank did, and when.</summary>
/// <param name="hosts">Each rank's host.</param>
internal sealed class Timeline(int[] hosts)
{
    private const int Width = 840;

    /// <summary>A spell under this share of the figure's width is too thin to draw.</summary>
    private const double Thinnest = 5e-4;

    private readonly List<Spell>[] _spells = [.. hosts.Select(_ => new List<Spell>())];

    public IReadOnlyList<Spell> Of(int rank) => _spells[rank];

    public void Add(int rank, Activity activity, double start, double end)
    {
        List<Spell> spells = _spells[rank];
        if (end <= start)
            return;
        if (spells is [.., Spell last] && last.Activity == activity)
            spells[^1] = last with { End = end };
        else
            spells.Add(new Spell(activity, start, end));
    }

    /// <summary>A bar for each rank, from one time to another.</summary>
    public Figure Draw(string name, string caption, double opens, double closes)
    {
        PlotModel plot = Figure.NewPlot();
        Axis time = new Scale("Time in the window (ms)").Build(AxisPosition.Bottom, 0, 1000 * (closes - opens));
        time.Maximum = 1000 * (closes - opens);
        time.MajorGridlineStyle = LineStyle.None;
        Axis ranks = Scale.EachRank(hosts.Length).Build(AxisPosition.Left, 0, 0);

        plot.Axes.Add(time);
        plot.Axes.Add(ranks);
        foreach (Activity activity in Enum.GetValues<Activity>())
        {
            RectangleBarSeries bars = Figure.NewBars(activity.Name(), Style.Fill(activity.Name()));
            bars.StrokeThickness = 0.3;
            IEnumerable<RectangleBarItem> shown =
                from rank in Enumerable.Range(0, hosts.Length)
                from spell in _spells[rank]
                let start = Math.Max(spell.Start, opens) - opens
                let end = Math.Min(spell.End, closes) - opens
                where spell.Activity == activity && end - start > Thinnest * (closes - opens)
                select new RectangleBarItem(1000 * start, rank - 0.38, 1000 * end, rank + 0.38);
            foreach (RectangleBarItem bar in shown)
                bars.Items.Add(bar);
            plot.Series.Add(bars);
        }

        int height = Math.Clamp(80 + 14 * hosts.Length, 200, 600);
        return new Figure(name, caption, plot, Width, height + Figure.AddLegend(plot));
    }

    /// <summary>Writes Chrome's trace event format, with a process for each host and a thread for each rank.</summary>
    public void WriteTrace(Stream stream)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteStartArray("traceEvents");
        foreach ((int rank, int host) in hosts.Index())
        {
            WriteName("process_name", rank, $"host {host}");
            WriteName("thread_name", rank, $"rank {rank}");
            foreach (Spell spell in _spells[rank])
            {
                StartEvent(spell.Activity.Name(), "X", rank);
                json.WriteNumber("ts", Microseconds(spell.Start));
                json.WriteNumber("dur", Microseconds(spell.End) - Microseconds(spell.Start));
                json.WriteEndObject();
            }

            json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();

        static decimal Microseconds(double seconds) => Math.Round((decimal)(1e6 * seconds), 3);

        void StartEvent(string name, string type, int rank)
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteString("ph", type);
            json.WriteNumber("pid", hosts[rank]);
            json.WriteNumber("tid", rank);
        }

        void WriteName(string kind, int rank, string name)
        {
            StartEvent(kind, "M", rank);
            json.WriteStartObject("args");
            json.WriteString("name", name);
            json.WriteEndObject();
            json.WriteEndObject();
        }
    }
}
