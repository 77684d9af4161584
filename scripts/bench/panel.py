"""One core on every kind of graph: beside the baseline and the peers, and beside the machine's limits."""
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
from children import ROOT, Failed, run
from graphs import WORK, Graph, read_scores
from suites import STEP_BYTES_PER_LINK, STEP_BYTES_PER_PAGE, Bench, peak_memory, solve_seconds

# Alpha and the error, and the least that the worst and the mean ratio to the baseline should be.
CASES = {(0.85, 1e-4): (1.5, 3), (0.85, 1e-10): (3, 5), (0.99, 1e-10): (12, 20)}
LARGE_LINKS = 20_000_000
TRIAD = str(ROOT / "artifacts" / "triad" / "triad")


class Row(NamedTuple):
    graph: str
    ours: float
    baseline: float
    peer: float


def fastest_peer(bench: Bench, graph: Graph, alpha: float, tolerance: float, absent: set[str]) -> tuple[float, str, float]:
    """Its seconds, name and error. A peer is stopped once it is well behind the fastest so far."""
    best = (float("inf"), "none", float("nan"))
    for name in (name for name in bench.peers if name not in absent):
        try:
            seconds = bench.peer(name, graph, alpha, tolerance=tolerance, limit=min(bench.timeout, 1.5 * best[0] + 0.1))
            best = min(best, (seconds, name, graph.error(alpha, np.load(WORK / "peer.npy"))))
        except Failed as failure:
            if failure.is_absence:
                absent.add(name)
            elif not failure.is_time_out:
                print(f"{name} failed on {graph.name}: {failure}")
    return best


def measure(bench: Bench, graph: Graph, alpha: float, tolerance: float, absent: set[str]) -> Row:
    scores = WORK / "scores.npy"
    stats = bench.ours(graph, f"--alpha {alpha} --tol {tolerance} --output {scores}")
    ours, error = solve_seconds(stats), graph.error(alpha, read_scores(scores))
    baseline = bench.peer("baseline", graph, alpha, tolerance=tolerance, limit=900)
    baseline_error = graph.error(alpha, np.load(WORK / "peer.npy"))
    peer, name, peer_error = fastest_peer(bench, graph, alpha, tolerance, absent)
    bench.report.row(graph.name, ours, stats["seconds"]["partition"], stats["matvecs"], error, baseline, baseline_error, baseline / ours,
                     name, peer, peer_error, peer / ours)
    bench.report.target(f"Our error over the tolerance, {graph.name}, alpha {alpha}, {tolerance:.0e}", error / tolerance, 1, at_most=True)
    return Row(graph.name, ours, baseline, peer)


def summarise(bench: Bench, case: str, rows: list[Row], goals: tuple[float, float]) -> None:
    bench.report.say("")
    for rival, ratios in [("the baseline", [row.baseline / row.ours for row in rows]), ("the fastest peer", [row.peer / row.ours for row in rows])]:
        if known := sorted((ratio, row.graph) for ratio, row in zip(ratios, rows) if np.isfinite(ratio)):
            mean = geometric_mean(ratio for ratio, _ in known)
            bench.report.say(f"Against {rival}: worst {known[0][0]:.1f} ({known[0][1]}), best {known[-1][0]:.1f} ({known[-1][1]}), geometric mean {mean:.1f}.")
    ratios = [row.baseline / row.ours for row in rows]
    bench.report.target(f"Worst ratio to the baseline, {case}", min(ratios), goals[0])
    bench.report.target(f"Geometric mean ratio to the baseline, {case}", geometric_mean(ratios), goals[1])
    seconds = {row.graph: row.ours for row in rows}
    for name in (name for name in seconds if name.endswith("16") and f"{name}-shuffled" in seconds):
        bench.report.target(f"{name}-shuffled over {name}, {case}", seconds[f"{name}-shuffled"] / seconds[name], 2.5, at_most=True)


def solves(bench: Bench) -> None:
    """The baseline takes minutes on a large graph at alpha 0.99, so that case has only the small ones."""
    absent: set[str] = set()
    for (alpha, tolerance), goals in CASES.items():
        case = f"alpha {alpha}, error {tolerance:.0e}"
        if graphs := [graph for graph in bench.graphs if alpha < 0.9 or graph.size[1] < LARGE_LINKS]:
            bench.report.table(f"One core, {case}", "Graph", "Ours, s", "Our partition phase, s", "Products", "Our error", "Baseline, s", "Its error",
                               "Baseline over ours", "Fastest peer", "Its seconds", "Its error", "Peer over ours")
            summarise(bench, case, [measure(bench, graph, alpha, tolerance, absent) for graph in graphs], goals)
    for name in sorted(absent):
        bench.report.say(f"\nskipped {name}, which is not installed")
    for graph in (graph for graph in bench.graphs if graph.size[1] >= LARGE_LINKS):
        bench.report.target(f"Peak bytes a link, {graph.name}", peak_memory(bench.once.ours(graph, "")) / graph.size[1], 12, at_most=True)


def limits(bench: Bench) -> None:
    """A step must stream its links and vectors. In no order, it must also make a scattered load for each link."""
    bandwidth = float(run([TRIAD]))
    bench.report.table(f"One Power step beside the machine's limits, ms (the triad moves {bandwidth / 1e9:.1f} GB/s)",
                       "Graph", "Step", "Streaming its bytes", "Step over that", "A random load for each link", "Step over that")
    for graph in bench.graphs:
        pages, links = graph.size
        step = bench.step_seconds(graph)
        streaming = (STEP_BYTES_PER_LINK * links + STEP_BYTES_PER_PAGE * pages) / bandwidth
        scattered = links / float(run([TRIAD, "scatter", str(pages)]))
        bench.report.row(graph.name, 1000 * step, 1000 * streaming, step / streaming, 1000 * scattered, step / scattered)
