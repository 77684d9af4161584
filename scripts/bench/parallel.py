"""The default method on several ranks: absolute speedup on two, and counts on more than the machine has cores for."""
import gzip
import itertools
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from children import PAGERANK, ROOT, Failed, run
from graphs import WORK, Graph
from suites import PEERS, Bench, solve_seconds, wall_seconds

MANY = 25
RANKS_PER_HOST = 2

# A job's record, as JobRecord.cs writes it.
STEP = np.dtype([("seconds", "<f8"), ("act", "<i4"), ("subject", "<i4"), ("bytes", "<i8")])
ENTER, SEND, REDUCE, GATHER, ARRIVE = 0, 1, 4, 5, 6
READ, SOLVE = 0, 1


def with_partition(stats: Any) -> float:
    return solve_seconds(stats) + float(stats["seconds"]["partition"])


def side_by_side(graph: Graph) -> float:
    """The slower of two serial runs that start together."""
    def one(number: int) -> float:
        stats = WORK / f"beside-{number}.json"
        run([PAGERANK, "rank", str(graph.path), "--threads", "1", "--stats", str(stats)])
        return solve_seconds(json.loads(stats.read_text()))
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(one, range(2)))


def speedup(bench: Bench) -> None:
    bench.report.table("Absolute speedup of auto, alpha 0.85, error 1e-10", "Graph", "Serial, s", "2 ranks", "With the partition phase", "Partition",
                       "2 threads", "With the partition phase", "The machine's limit", "Products: serial / ranks / threads")
    for graph in bench.graphs:
        serial, ranks, threads = bench.ours(graph, ""), bench.ours(graph, "", ranks=2), bench.ours(graph, "", threads=2)
        limit = 2 * solve_seconds(serial) / min(side_by_side(graph) for _ in range(min(2, bench.repeats)))
        on_ranks, on_threads = ([clock(serial) / clock(stats) for clock in (solve_seconds, with_partition)] for stats in (ranks, threads))
        products = " / ".join(str(stats["matvecs"]) for stats in (serial, ranks, threads))
        bench.report.row(graph.name, solve_seconds(serial), *on_ranks, ranks["partition"], *on_threads, limit, products)
        bench.report.target(f"Absolute speedup on 2 ranks with the partition phase, {graph.name} (limit {limit:.2f})", on_ranks[1], 1.8)
        bench.report.target(f"Absolute speedup on 2 threads with the partition phase, {graph.name} (limit {limit:.2f})", on_threads[1], 1.8)


def stored_order(bench: Bench) -> None:
    bench.report.table("Partition and solve, in seconds, before and after convert --reorder", "Graph", "Error", "Ranks", "As given", "Reordered",
                       "Converting, s")
    for graph in bench.graphs:
        reordered = Graph(graph.name, WORK / "reordered.prg")
        converting = wall_seconds([PAGERANK, "convert", str(graph.path), str(reordered.path), "--reorder"])
        for tolerance, ranks in itertools.product(("1e-4", "1e-10"), (1, 2)):
            seconds = [with_partition(bench.ours(one, f"--tol {tolerance}", ranks)) for one in (graph, reordered)]
            bench.report.row(graph.name, tolerance, ranks, *seconds, converting)
        reordered.path.unlink()


def recorded(bench: Bench, graph: Graph, options: str, ranks: int, phase: int) -> tuple[Any, list[Any]]:
    """A run's stats, and each rank's acts in one phase, with the processor time before each."""
    path = WORK / "run.record"
    stats = bench.once.ours(graph, f"{options} --record {path}", ranks)
    data, at, acts = gzip.decompress(path.read_bytes()), 16, []
    for _ in range(ranks):
        count = int.from_bytes(data[at + 4:at + 8], "little")
        steps = np.frombuffer(data, STEP, count, at + 8)
        at += 8 + steps.nbytes
        entering = steps["act"] == ENTER
        acts.append(steps[np.cumsum(entering) - entering == phase])
    return stats, acts


def exchanges(steps: Any) -> int:
    """A run of sends is one exchange, and so is a gather or a turn at shared memory."""
    sends = steps["act"] == SEND
    return int((sends[1:] & ~sends[:-1]).sum() + np.isin(steps["act"], (GATHER, ARRIVE)).sum())


def many_ranks(bench: Bench) -> None:
    """Each rank counts as a host of its own, so that every exchange is a message."""
    bench.report.table(f"auto on {MANY} ranks: counts, not times", "Graph", "Alpha", "Partition", "Products", "On one rank",
                       "Busiest rank's links visited over the mean", "Bytes sent a step", "Exchanges", "Reductions")
    for graph in bench.graphs:
        for alpha in (0.85, 0.99):
            alone = bench.once.ours(graph, f"--alpha {alpha}")["matvecs"]
            stats, acts = recorded(bench, graph, f"--alpha {alpha} --as-hosts-of 1", MANY, SOLVE)
            visited = [rank["links_visited"] for rank in stats["per_rank"]]
            busiest, sent = max(visited) * MANY / sum(visited), sum(rank["bytes_sent_per_step"] for rank in stats["per_rank"])
            reductions = int((acts[0]["act"] == REDUCE).sum())
            bench.report.row(graph.name, alpha, stats["partition"], stats["matvecs"], alone, busiest, sent, max(map(exchanges, acts)), reductions)
            bench.report.target(f"Products on {MANY} ranks over one, {graph.name}, alpha {alpha}", stats["matvecs"] / alone, 1.25, at_most=True)
            bench.report.target(f"Busiest of {MANY} ranks over the mean, {graph.name}, alpha {alpha}", busiest, 1.15, at_most=True)


def clustering(bench: Bench) -> None:
    """The work is the processor time that clusters add to loading, on all ranks together. Time inside MPI is left out."""
    bench.report.table("The cost of --partition clusters, with its migration", "Graph", "Ranks", "Halo bytes a step before", "After",
                       "Work, ms", "Serial Power step, ms", "Work in steps")
    for graph in bench.graphs:
        step = bench.step_seconds(graph)
        for ranks in (2, MANY):
            work, halo = {}, {}
            for kind in ("cost", "clusters"):
                options = f"--partition {kind} --method power --exchange halo --iterations 1"
                runs = [recorded(bench, graph, options, ranks, READ) for _ in range(bench.repeats)]
                work[kind] = min(sum(float(steps["seconds"].sum()) for steps in acts) for _, acts in runs)
                halo[kind] = sum(rank["bytes_sent_per_step"] for rank in runs[0][0]["per_rank"])
            added = work["clusters"] - work["cost"]
            bench.report.row(graph.name, ranks, halo["cost"], halo["clusters"], 1000 * added, 1000 * step, added / step)
            bench.report.target(f"Clustering on {ranks} ranks in serial Power steps, {graph.name}", added / step, 40, at_most=True)
            if ranks == MANY and graph.name == "cnr-shuffled":
                bench.report.target(f"Halo MB a step on {MANY} ranks, {graph.name}", halo["clusters"] / 1e6, 3, at_most=True)


def on_hosts(hosts: int, command: list[str]) -> str:
    return run(["env", f"HOSTS={hosts}", str(ROOT / "scripts" / "two-hosts.sh"), "openmpi", str(RANKS_PER_HOST), *command])


def namespaces(bench: Bench) -> None:
    """The hosts share this machine's cores, so the times compare the solvers, and are no speedups."""
    try:
        on_hosts(4, ["true"])
    except Failed as failure:
        bench.report.say(f"\nskipped the namespaces, which need root: {failure}")
        return
    bench.report.table(f"Hosts at 1 Gbit/s with {RANKS_PER_HOST} ranks each, alpha 0.85, error 1e-10; ours includes the partition phase",
                       "Graph", "Hosts", "auto, s", "Bytes between hosts a step", "Our Power, s", "PETSc Power, s", "PETSc BiCGSTAB, s")
    for graph in bench.graphs:
        for hosts in (2, 4):
            ours = []
            for method in ("auto", "power"):
                on_hosts(hosts, [PAGERANK, "rank", str(graph.path), "--method", method, "--threads", "1", "--stats", str(WORK / "run.json")])
                ours.append(json.loads((WORK / "run.json").read_text()))
            arguments = [str(graph.path), "0.85", "0", "1", str(WORK / "peer.npy")]
            petsc = [max(map(float, on_hosts(hosts, [sys.executable, PEERS, name, *arguments]).split())) for name in ("PETSc Power", "PETSc BiCGSTAB")]
            auto, power = map(with_partition, ours)
            bench.report.row(graph.name, hosts, auto, ours[0]["bytes_between_hosts_per_step"], power, *petsc)
            bench.report.target(f"auto against PETSc's best, {hosts} hosts, {graph.name}", min(petsc) / auto, 1)
