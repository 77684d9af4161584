"""The measurements. Every ratio is of two things timed in the same run."""
import json
import os
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from children import PAGERANK, ROOT, Failed, run
from graphs import DATA, WORK, Graph, read_scores
from report import Report

PEERS = str(Path(__file__).with_name("peers.py"))
WIKISPEEDIA = DATA / "graphs" / "wikispeedia.tsv"
SOLVING_PEERS = ["PETSc BiCGSTAB", "igraph", "GraphBLAS", "NetworKit", "graph-tool", "SciPy", "PETSc Power"]
OTHER_METHODS = ["block", "sor", "idr --shadow 1 --preconditioner gauss-seidel", "bicgstab --preconditioner gauss-seidel"]
CLAIMED_METHODS = ["power", "arnoldi", "arnoldi --restart 30", "jacobi", "gauss-seidel", "reverse-gauss-seidel", "sor", "block --block dn",
                   "block --block lbr", "block", "idr", "idr --shadow 1 --preconditioner gauss-seidel", "idr --preconditioner gauss-seidel",
                   "bicg", "bicgstab", "bicgstab --preconditioner gauss-seidel", "gmres", "inner-outer", "power --lump", "auto"]

# Links: a 4-byte column. Pages: x read and written, the scale and z read, the next z written.
STEP_BYTES_PER_LINK, STEP_BYTES_PER_PAGE = 4, 40


@dataclass(frozen=True)
class Bench:
    graphs: list[Graph]
    repeats: int
    timeout: float
    report: Report
    peers: tuple[str, ...] = ()

    @property
    def once(self) -> "Bench":
        """For counts, which need no repeats."""
        return replace(self, repeats=1)

    def ours(self, graph: Graph, options: str, ranks: int = 1, threads: int = 1) -> Any:
        """The stats of the run with the fastest solve. Long runs are not repeated."""
        stats = WORK / "run.json"
        runs: list[Any] = []
        while len(runs) < self.repeats and sum(map(solve_seconds, runs)) < 12:
            run([PAGERANK, "rank", str(graph.path), "--threads", str(threads), "--stats", str(stats), *options.split()], ranks=ranks)
            runs.append(json.loads(stats.read_text()))
        return min(runs, key=solve_seconds)

    def peer(self, name: str, graph: Graph, alpha: float, steps: int = 0, ranks: int = 1, tolerance: float = 1e-10, limit: float = 0) -> float:
        """The seconds of its fastest solve. The time-out allows for loading, which is not timed."""
        if name == "igraph":
            text_of(graph)
        python = os.environ.get("NETWORKIT_PYTHON", sys.executable) if name == "NetworKit" else sys.executable
        settings = ["env", f"PEER_TOLERANCE={tolerance}", f"PEER_LIMIT={limit}"]
        command = [*settings, python, PEERS, name, str(graph.path), str(alpha), str(steps), str(self.repeats), str(WORK / "peer.npy")]
        return max(map(float, run(command, max(self.timeout + 30, limit + 120 if limit else 0), ranks).split()))

    def step_seconds(self, graph: Graph) -> float:
        """One serial Power step, without the set-up."""
        steps = max(20, 600_000_000 // max(graph.size[1], 1_000_000))
        stats = self.ours(graph, f"--method power --iterations {steps}")
        return float((solve_seconds(stats) - stats["seconds"]["setup"]) / stats["matvecs"])

    def named(self, name: str) -> list[Graph]:
        return [graph for graph in self.graphs if graph.name == name]


def solve_seconds(stats: Any) -> float:
    return float(stats["seconds"]["solve"])


def peak_memory(stats: Any) -> float:
    return float(max(rank["peak_memory_bytes"] for rank in stats["per_rank"]))


def text_of(graph: Graph) -> Path:
    text = graph.path.with_suffix(".edges")
    if not text.exists():
        # A graph that came from a matrix has weights, and igraph would read a third column as pages.
        whole = WORK / "converted.edges"
        run([PAGERANK, "convert", str(graph.path), str(whole)])
        run(["sh", "-c", 'cut -f 1,2 "$0" > "$1"', str(whole), str(text)])
        whole.unlink()
    return text


def power_step(bench: Bench) -> None:
    bench.report.table("One Power step, ms (ours includes its share of the set-up)", "Graph", "Ours", "SciPy", "PETSc", "Ours, 2 ranks", "PETSc, 2 ranks")
    for graph in bench.graphs:
        pages, links = graph.size
        steps = max(100, 2_000_000_000 // max(links, 4_000_000))
        ours = [solve_seconds(bench.ours(graph, f"--method power --iterations {steps}", ranks)) / steps for ranks in (1, 2)]
        scipy = bench.peer("SciPy", graph, 0.85, steps // 5) / (steps // 5)
        petsc = [bench.peer("PETSc Power", graph, 0.85, steps // 5, ranks) / (steps // 5) for ranks in (1, 2)]
        bench.report.row(graph.name, *(1000 * seconds for seconds in (ours[0], scipy, petsc[0], ours[1], petsc[1])))
        bench.report.target(f"Power step against SciPy, {graph.name}", scipy / ours[0], 2)
        bench.report.target(f"Power step against PETSc, {graph.name}, 1 rank", petsc[0] / ours[0], 1.5)
        bench.report.target(f"Power step against PETSc, {graph.name}, 2 ranks", petsc[1] / ours[1], 1.5)
        if graph.name == "web":
            triad = float(run([str(ROOT / "artifacts" / "triad" / "triad")]))
            moved = (STEP_BYTES_PER_LINK * links + STEP_BYTES_PER_PAGE * pages) / ours[0]
            bench.report.target(f"A step's {moved / 1e9:.1f} GB/s over the triad's {triad / 1e9:.1f} GB/s, web", moved / triad, 0.6)


def text_to_output(bench: Bench) -> None:
    for graph in bench.named("cnr-2000"):
        text, output = str(text_of(graph)), WORK / "scores.tsv"
        bench.report.table("Text file to ranked output, whole process, one core", "Tool", "Seconds", "L1 error")
        best = {}
        for tool, command in [("ours", [PAGERANK, "rank", text, "--threads", "1", "--output", str(output)]),
                              ("igraph", [sys.executable, PEERS, "text", text, str(output)])]:
            best[tool] = min(wall_seconds(command) for _ in range(2 * bench.repeats))
            bench.report.row(tool, best[tool], graph.error(0.85, read_scores(output)))
        bench.report.target("Text to output against igraph, cnr-2000", best["igraph"] / best["ours"], 8)


def start_up(bench: Bench) -> None:
    """igraph's reader of names takes no comments, so both tools get a copy without them."""
    if not WIKISPEEDIA.exists():
        bench.report.say(f"\nskipped the start-up: there is no {WIKISPEEDIA}")
        return
    text = WORK / "wikispeedia.tsv"
    text.write_text("".join(line for line in WIKISPEEDIA.read_text().splitlines(keepends=True) if line.strip() and line[0] != "#"))
    bench.report.table("Wikispeedia from file to printed top 10, whole process, one core", "Tool", "Seconds", "First page")
    best = {}
    for tool, command in [("ours", [PAGERANK, "rank", str(text), "--threads", "1"]), ("igraph", [sys.executable, PEERS, "top", str(text)])]:
        best[tool] = min(wall_seconds(command) for _ in range(2 * bench.repeats))
        bench.report.row(tool, best[tool], run(command).splitlines()[-10].split()[-1])
    bench.report.target("File to top 10 against igraph with its import, Wikispeedia", best["igraph"] / best["ours"], 1)


def wall_seconds(command: list[str]) -> float:
    start = time.perf_counter()
    run(command)
    return time.perf_counter() - start


def scaling_and_memory(bench: Bench) -> None:
    for graph in bench.named("web"):
        pages, links = graph.size
        bench.report.table(f"Power on {links:,} links", "Ranks", "Exchange", "Solve, s", "Largest rank, MB")
        runs = {}
        for ranks, exchange in [(1, "auto"), (2, "auto"), (2, "allgather"), (4, "auto"), (4, "allgather")]:
            # Four ranks may not have four cores, so they run only long enough to show their memory.
            stats = runs[ranks, exchange] = bench.ours(graph, f"--method power --exchange {exchange}" + " --iterations 3" * (ranks == 4), ranks)
            bench.report.row(ranks, stats["exchange"], solve_seconds(stats) if ranks < 4 else "", round(peak_memory(stats) / 1e6))
        one = runs[1, "auto"]
        bench.report.target("Speedup of Power at 2 ranks, web", solve_seconds(one) / solve_seconds(runs[2, "auto"]), 1.7)
        bench.report.target("Peak memory over 5 B a link + 64 B a page + 100 MB", peak_memory(one) / (5 * links + 64 * pages + 1e8), 1, at_most=True)
        bench.report.target("Largest of 4 ranks over one rank's memory", peak_memory(runs[4, "auto"]) / peak_memory(one), 0.5, at_most=True)


def solves(bench: Bench) -> None:
    for graph in bench.graphs:
        for alpha in (0.85, 0.99):
            case = f"{graph.name}, alpha {alpha}"
            bench.report.table(f"Solve to 1e-10 on one core: {case}", "Solver", "Seconds", "L1 error")
            ours = {method: our_solve(bench, graph, alpha, method) for method in ["auto", "power", *OTHER_METHODS]}
            peers = [peer_solve(bench, graph, alpha, name) for name in bench.peers]
            auto = ours.pop("auto")
            bench.report.target(f"auto against the fastest peer, {case}", min(peers, default=float("nan")) / auto, 1 if graph.name == "random" else 3)
            bench.report.target(f"auto's time over our best other method's, {case}", auto / min(ours.values()), 1.1, at_most=True)
            if graph.name != "random":
                bench.report.target(f"auto against our Power, {case}", ours["power"] / auto, 3 if alpha < 0.9 else 10)
            for ranks, threads in [(2, 1), (1, 2)] * (graph.name == "web"):
                seconds = solve_seconds(bench.ours(graph, f"--alpha {alpha}", ranks, threads))
                bench.report.target(f"auto on 2 {'ranks' if ranks == 2 else 'threads'}, {case}", auto / seconds, 1.6)


def our_solve(bench: Bench, graph: Graph, alpha: float, method: str) -> float:
    scores = WORK / "scores.tsv"
    seconds = solve_seconds(bench.ours(graph, f"--alpha {alpha} --method {method} --output {scores}"))
    bench.report.row(f"ours: {method}", seconds, graph.error(alpha, read_scores(scores)))
    return seconds


def peer_solve(bench: Bench, graph: Graph, alpha: float, name: str) -> float:
    """A peer that is less accurate than asked still counts, which can only flatter it."""
    try:
        seconds = bench.peer(name, graph, alpha)
    except Failed as failure:
        bench.report.row(name, str(failure), "")
        return float("inf")
    bench.report.row(name, seconds, graph.error(alpha, np.load(WORK / "peer.npy")))
    return seconds


def claims(bench: Bench) -> None:
    """The work of every method on the real graphs, which is what the papers make claims about."""
    wikispeedia = Graph("wikispeedia", WIKISPEEDIA)
    cases = [(graph, alpha) for graph in bench.named("cnr-2000") for alpha in (0.85, 0.99)] + [(wikispeedia, 0.85)] * wikispeedia.path.exists()
    bench.report.table("Iterations / products / Mflop / ms", "Method", *(f"{graph.name}, alpha {alpha}" for graph, alpha in cases))
    for method in CLAIMED_METHODS:
        runs = [(bench if alpha < 0.9 else bench.once).ours(graph, f"--alpha {alpha} --method {method}") for graph, alpha in cases]
        bench.report.row(f"`{method}`", *(f"{s['iterations']} / {s['matvecs']} / {s['flops'] / 1e6:.0f} / {1000 * solve_seconds(s):.0f}" for s in runs))
