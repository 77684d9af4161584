"""The measurements of scaling out: volume, partitioners, shaped links and memory."""
import json
import sys
from typing import Any

from children import PAGERANK, ROOT, Failed, run
from graphs import WORK, Graph
from suites import PEERS, Bench, peak_memory, solve_seconds

BILLION_LINK_PAGES = 92_000_000


def compare(graph: Graph, kinds: str) -> dict[str, dict[str, float]]:
    header, *rows = (line.split() for line in run([PAGERANK, "partition", str(graph.path), "--parts", "25", "--partition", kinds]).splitlines())
    return {row[0]: dict(zip(header[1:], map(float, row[1:]))) for row in rows}


def partitioners(bench: Bench) -> None:
    for graph in bench.named("cnr-2000"):
        table = compare(graph, "rows,nnz,cost,seams,clusters,graph,hypergraph,site,site-sp,site-ps,hash")
        bench.report.table("cnr-2000 in 25 parts", "Partitioner", "Link imbalance", "Bytes a step", "Most from one rank", "Messages", "Power steps")
        for kind, row in table.items():
            bench.report.row(kind, row["link_imbalance"], *(round(row[name]) for name in ("total_volume", "largest_volume", "messages", "power_steps")))
        sent = {}
        for exchange in ("halo", "allgather"):
            stats = bench.once.ours(graph, f"--iterations 1 --partition nnz --exchange {exchange}", ranks=25)
            sent[exchange] = sum(rank["bytes_sent_per_step"] for rank in stats["per_rank"])
        volume = table["hypergraph"]["total_volume"]
        bench.report.target("Allgather's bytes over halo's, cnr-2000, 25 ranks", sent["allgather"] / sent["halo"], 20)
        bench.report.target("hypergraph's volume over nnz's", volume / table["nnz"]["total_volume"], 0.5, at_most=True)
        bench.report.target("hypergraph's volume over METIS's", volume / table["graph"]["total_volume"], 1, at_most=True)
        bench.report.target("hypergraph's link imbalance", table["hypergraph"]["link_imbalance"], 1.05, at_most=True)
    for graph in bench.named("web"):
        for kind in ("site", "site-sp"):
            steps = min(compare(graph, kind)[kind]["power_steps"] for _ in range(bench.repeats))
            bench.report.target(f"{kind}'s preprocessing in Power steps, web", steps, 10, at_most=True)


def on_two_hosts(command: list[str]) -> str:
    return run([str(ROOT / "scripts" / "two-hosts.sh"), "openmpi", "1", *command])


def shaped_links(bench: Bench) -> None:
    for graph in bench.named("web"):
        try:
            on_two_hosts(["true"])
        except Failed as failure:
            bench.report.say(f"\nskipped the two hosts, which need root and network namespaces: {failure}")
            return
        bench.report.table("Two hosts at 1 Gbit/s, web, alpha 0.85", "Solver", "Seconds")
        seconds = {}
        for options in ("--method power --exchange allgather", "--method power --exchange halo", "--method auto"):
            on_two_hosts([PAGERANK, "rank", str(graph.path), "--threads", "1", "--stats", str(WORK / "run.json"), *options.split()])
            seconds[options] = solve_seconds(json.loads((WORK / "run.json").read_text()))
        petsc = on_two_hosts([sys.executable, PEERS, "PETSc Power", str(graph.path), "0.85", "0", "1", str(WORK / "peer.npy")])
        seconds["PETSc Power"] = max(map(float, petsc.split()))
        for solver, taken in seconds.items():
            bench.report.row(solver, taken)
        allgather, halo, _, peer = seconds.values()
        bench.report.target("halo against allgather, two hosts", allgather / halo, 3)
        bench.report.target("halo against PETSc, two hosts", peer / halo, 1)


def memory_by_ranks(bench: Bench) -> None:
    for graph in bench.named("web"):
        tiny = Graph("tiny", WORK / "tiny.prg")
        run([PAGERANK, "generate", "web", "--pages", "100", "--output", str(tiny.path)])
        bench.report.table("Largest rank's memory with halo, web, MB", "Ranks", "Peak", "Runtime alone", "The rest times ranks")
        totals = []
        for ranks in (1, 2, 4, 8):
            peak, runtime = (peak_memory(bench.once.ours(one, "--iterations 3 --exchange halo", ranks)) / 1e6 for one in (graph, tiny))
            totals.append((peak - runtime) * ranks)
            bench.report.row(ranks, round(peak), round(runtime), round(totals[-1]))
        bench.report.target("8 ranks' memory in all over one rank's, runtime aside (1 is exactly 1/p)", totals[-1] / totals[0], 1, at_most=True)


def billion_links(bench: Bench) -> None:
    """Needs 9 GB of disk. The file is removed afterwards."""
    graph = Graph("billion", WORK / "billion.prg")
    try:
        run([PAGERANK, "generate", "web", "--pages", str(BILLION_LINK_PAGES), "--output", str(graph.path)])
        stats: Any = bench.once.ours(graph, "--method power --exchange halo --tol 1e-8", ranks=4)
    finally:
        graph.path.unlink(missing_ok=True)
    total = sum(rank["peak_memory_bytes"] for rank in stats["per_rank"]) / 1e9
    bench.report.table("A billion links on 4 ranks", "Links", "Iterations", "Bound", "Solve, s", "Sum of peaks, GB")
    bench.report.row(stats["links"], stats["iterations"], stats["error_bound"], solve_seconds(stats), total)
    bench.report.target("A billion links: GB in all", total, 8, at_most=True)
