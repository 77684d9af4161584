"""The job at full size, rehearsed: from gzip parts and names, shaped like Common Crawl's, to sorted parts of scores."""
import json
import os
import shutil
import statistics
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from children import PAGERANK, run
from graphs import WORK
from suites import Bench

GRAPHX = str(Path(__file__).with_name("graphx.py"))
FOLDER = WORK / "rehearsal"
RANKS = FOLDER / "ranks"
LONGEST_RUN = 3600

# The generator makes 5.6 links a page.
FULL_PAGES = 100_000_000
PAGES_OF_50M_LINKS = 9_000_000
WRITTEN_PAGES = 5_000_000


@dataclass(frozen=True)
class Job:
    seconds: float
    stats: Any

    @property
    def peaks(self) -> list[float]:
        return [rank["peak_memory_bytes"] for rank in self.stats["per_rank"]]


def parts_of(pages: int) -> Path:
    folder = FOLDER / f"hosts-{pages}"
    if not folder.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        run([PAGERANK, "generate", "hosts", "--pages", str(pages), "--output", f"{folder}/"], LONGEST_RUN)
    return folder


def whole_job(graph: Path, ranks: int, *options: str, repeats: int = 1) -> Job:
    """The fastest run by the clock on the wall, launch included. It fails unless the scores are certified."""
    stats = FOLDER / "run.json"
    command = [PAGERANK, "rank", str(graph / "edges"), "--names", str(graph / "vertices"), "--output", f"{RANKS}/"]
    jobs = []
    for _ in range(repeats):
        shutil.rmtree(RANKS, ignore_errors=True)
        started = time.perf_counter()
        run([*command, "--threads", "1", "--stats", str(stats), *options], LONGEST_RUN, ranks)
        jobs.append(Job(time.perf_counter() - started, json.loads(stats.read_text())))
    return min(jobs, key=lambda job: job.seconds)


def reported(bench: Bench, pages: int, ranks: int, repeats: int = 1) -> Job:
    job = whole_job(parts_of(pages), ranks, repeats=repeats)
    phases = (job.stats["seconds"][phase] for phase in ("read", "partition", "solve", "write"))
    bench.report.row(f"{pages:,}", f"{job.stats['links']:,}", ranks, job.seconds, *phases, sum(job.peaks) / 1e9)
    return job


def scores_in(folder: Path) -> dict[str, float]:
    scores = {}
    for part in sorted(folder.glob("part-*")):
        with part.open() as lines:
            next(lines, None)
            for line in lines:
                page, score = line.split("\t")
                scores[page] = float(score)
    return scores


def distance(scores: dict[str, float], truth: dict[str, float], scale: float = 1) -> float:
    if scores.keys() != truth.keys():
        raise RuntimeError("GraphX ranked other pages than we did")
    return sum(abs(score * scale - truth[page]) for page, score in scores.items())


def graphx(python: str, graph: Path, *options: str) -> tuple[float, dict[str, float]]:
    """Its seconds and its scores. The Python's folder goes on the path, since a conda environment has its Java there."""
    output = FOLDER / "graphx"
    command = ["env", f"PATH={Path(python).parent}:{os.environ['PATH']}", python, GRAPHX]
    started = time.perf_counter()
    run([*command, str(graph / "edges"), str(graph / "vertices"), str(output), *options], LONGEST_RUN)
    return time.perf_counter() - started, scores_in(output)


def spark_python(bench: Bench) -> str | None:
    python = os.environ.get("PAGERANK_PYSPARK")
    if python is None:
        bench.report.say("\nskipped GraphX: set PAGERANK_PYSPARK to a Python that has pyspark")
    return python


def against_graphx(bench: Bench, python: str, pages: int) -> None:
    """GraphX takes its usual 20 steps. We are then asked to certify the error that those turned out to leave."""
    graph = parts_of(pages)
    seconds, scores = graphx(python, graph)
    whole_job(graph, 2, "--tol", "1e-12")
    error = distance(scores, scores_in(RANKS), 1 / pages)
    if error > 1e-3:
        raise RuntimeError(f"GraphX's scores are {error:.2g} from ours, so it solved another problem")
    ours = whole_job(graph, 2, "--tol", str(max(error, 1e-12)), repeats=bench.repeats)
    links = f"{ours.stats['links']:,}"
    bench.report.table("The whole job beside GraphX, 2 cores", "Links", "L1 error", "GraphX, s", "Ours, s")
    bench.report.row(links, error, seconds, ours.seconds)
    bench.report.target(f"Whole job against GraphX, {links} links", seconds / ours.seconds, 50)


def rehearse(bench: Bench, pages: int, largest: int, graphx_pages: int) -> None:
    columns = ("Pages", "Links", "Ranks", "Whole, s", "Read", "Partition", "Solve", "Write", "Sum of peaks, GB")
    bench.report.table("From gzip parts to named, sorted, certified scores, one thread a rank", *columns)
    one, two = (reported(bench, pages, ranks, bench.repeats) for ranks in (1, 2))
    bench.report.target(f"Whole job, 2 ranks over one, {pages:,} pages", one.seconds / two.seconds, 1.8)
    first, *others = reported(bench, pages, 8).peaks
    bench.report.target("Rank 0's peak over the others' mean, 8 ranks", first / statistics.mean(others), 1.1, at_most=True)

    small, large = (reported(bench, size, 4) for size in (largest // 10, largest))
    growth = f"{largest:,} pages over a tenth of that"
    bench.report.target(f"Time, {growth}", large.seconds / small.seconds, 13, at_most=True)
    bench.report.target(f"Memory, {growth}", sum(large.peaks) / sum(small.peaks), 11, at_most=True)
    if largest == FULL_PAGES:
        bench.report.target("100 million pages on 4 ranks: GB in all", sum(large.peaks) / 1e9, 8, at_most=True)
    if python := spark_python(bench):
        against_graphx(bench, python, graphx_pages)


def brief(bench: Bench) -> None:
    rehearse(bench, PAGES_OF_50M_LINKS // 3, PAGES_OF_50M_LINKS, PAGES_OF_50M_LINKS // 10)


def full(bench: Bench) -> None:
    """Needs 12 GB of disk, some of it in TMPDIR. The files are removed afterwards."""
    try:
        rehearse(bench, PAGES_OF_50M_LINKS, FULL_PAGES, PAGES_OF_50M_LINKS)
    finally:
        shutil.rmtree(FOLDER, ignore_errors=True)


def graphx_claims(bench: Bench) -> None:
    """Checks what docs/migrating.md says of GraphX, on a graph with repeated links, self-links and a lone page."""
    if (python := spark_python(bench)) is None:
        return
    graph = FOLDER / "small"
    graph.mkdir(parents=True, exist_ok=True)
    (graph / "edges").write_text("0\t1\n0\t1\n0\t2\n1\t1\n1\t3\n2\t0\n2\t3\n2\t4\n5\t2\n")
    (graph / "vertices").write_text("".join(f"{page}\t{name}\n" for page, name in enumerate("abcdefg")))
    count, mean = ["--duplicates", "count"], ["--scale", "mean"]
    claims = [
        ("pageRank(tol)", ["--tol", "1e-12"], [*count, *mean]),
        ("staticPageRank(30, 0.5)", ["--iterations", "30", "--reset", "0.5"], [*count, *mean, "--alpha", "0.5"]),
        ("personalizedPageRank(a, tol)", ["--tol", "1e-12", "--seed", "0"], [*count, "--seed", "a"]),
    ]
    bench.report.table("GraphX's scores beside ours", "Call", "Our options", "Their sum", "L1 distance")
    for call, theirs, ours in claims:
        _, scores = graphx(python, graph, *theirs)
        whole_job(graph, 1, "--tol", "1e-13", *ours)
        apart = distance(scores, scores_in(RANKS))
        bench.report.row(call, " ".join(ours), sum(scores.values()), apart)
        bench.report.target(f"GraphX's {call} from ours, in 1e-9", apart / 1e-9, 1, at_most=True)


def writing(bench: Bench) -> None:
    pages = WRITTEN_PAGES
    graph, scores, stats = (WORK / name for name in (f"web-{pages}.prg", "scores.tsv", "run.json"))
    if not graph.exists():
        run([PAGERANK, "generate", "web", "--pages", str(pages), "--output", str(graph)])
    seconds = []
    for _ in range(bench.repeats):
        scores.unlink(missing_ok=True)
        run([PAGERANK, "rank", str(graph), "--threads", "1", "--output", str(scores), "--stats", str(stats)])
        seconds.append(json.loads(stats.read_text())["seconds"]["write"])
    bench.report.target(f"Seconds to sort and write {pages:,} scores, one core", min(seconds), 0.3, at_most=True)
