"""The library's updates and related pages, against solving the whole graph."""
from collections import defaultdict
from statistics import median

from children import ROOT, run
from suites import Bench

LIVE = str(ROOT / "artifacts" / "live" / "live")
KINDS = {
    "fresh": "A fresh solve, error 1e-6",
    "update": "An update of 100 random links, error 1e-6, in a row",
    "seeded": "A full solve for one seed, error 1e-10",
    "first-related": "The first related, which turns the links round",
    "related": "The certified top 10 for one seed",
}


def against_solves(bench: Bench) -> None:
    for graph in bench.graphs:
        seconds: dict[str, list[float]] = defaultdict(list)
        links: dict[str, list[int]] = defaultdict(list)
        for line in run([LIVE, str(graph.path)]).splitlines():
            kind, taken, visited = line.split()
            seconds[kind].append(float(taken))
            links[kind].append(int(visited))

        bench.report.table(f"The library on {graph.name}, one core", "Work", "Runs", "First, s", "Median, s", "Slowest, s", "Median links")
        for kind, title in KINDS.items():
            times = seconds[kind]
            bench.report.row(title, len(times), times[0], median(times), max(times), f"{median(links[kind]):,.0f}" if any(links[kind]) else "")
        fresh = seconds["fresh"][0]
        bench.report.target(f"The first update against a fresh solve, {graph.name}", fresh / seconds["update"][0], 20)
        bench.report.target(f"The median update against a fresh solve, {graph.name}", fresh / median(seconds["update"]), 20)
        bench.report.target(f"The median seed's top 10 against a full solve, {graph.name}", median(seconds["seeded"]) / median(seconds["related"]), 20)
