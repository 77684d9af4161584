"""The check of the replay against measured solves."""
import csv
import os
import shutil
import statistics
from pathlib import Path

from children import PAGERANK, ROOT, Failed, run
from graphs import DATA, WORK
from suites import Bench

METHODS = ["auto", "power", "arnoldi", "gauss-seidel", "jacobi", "reverse-gauss-seidel", "sor", "block", "idr", "bicg",
           "bicgstab", "gmres", "inner-outer"]
CRAWL = DATA / "graphs" / "cnr-2000.edges.gz"

# The rate of the link between two hosts, and the pages of each generated graph there. Nearly every link of a random or
# R-MAT graph crosses between the ranks, so a slow link gets small ones.
PLACES = {
    "one host": (None, {"web": 300_000, "random": 200_000, "rmat": 131_072}),
    "1 Gbit/s": ("1gbit", {"web": 300_000, "random": 100_000, "rmat": 65_536}),
    "100 Mbit/s": ("100mbit", {"web": 100_000, "random": 15_000, "rmat": 16_384}),
}


def generated(kind: str, pages: int) -> Path:
    path = WORK / f"{kind}-{pages}.prg"
    if not path.exists():
        run([PAGERANK, "generate", kind, "--pages", str(pages), "--output", str(path)])
    return path


def checked(graph: Path, methods: list[str], rate: str | None, repeats: int) -> list[dict[str, str]]:
    folder = WORK / "replay" / f"{graph.stem}-{rate or 'local'}"
    shutil.rmtree(folder, ignore_errors=True)
    study = [PAGERANK, "study", "replay", str(graph), "--method", ",".join(methods), "--repeats", str(repeats),
             "--output", str(folder)]
    if rate is None:
        run([*study, "--ranks", "2"])
    else:
        run(["env", f"RATE={rate}", str(ROOT / "scripts" / "two-hosts.sh"), "mpich", "1", *study])
    with (folder / "tables" / "model-check.csv").open(encoding="utf-8") as table:
        return list(csv.DictReader(table))


def check(bench: Bench) -> None:
    """Each method meets each place and each kind of graph once, or with REPLAY_ALL=1, in every combination."""
    everything = os.environ.get("REPLAY_ALL") == "1"
    bench.report.table("The replay against solves on 2 ranks", "Ranks on", "Graph", "Method", "Measured (s)",
                       "Modelled (s)", "Error (%)", "Note")
    errors: dict[str, list[float]] = {}
    for turn, (place, (rate, sizes)) in enumerate(PLACES.items()):
        graphs = [generated(kind, pages) for kind, pages in sizes.items()]
        for number, graph in enumerate([*graphs, CRAWL] if everything and CRAWL.exists() else graphs):
            methods = METHODS if everything else METHODS[(number + turn) % len(graphs)::len(graphs)]
            try:
                rows = checked(graph, methods, rate, bench.repeats)
            except Failed as failure:
                bench.report.row(place, graph.stem, "all", "", "", "", str(failure))
                continue
            for row in rows:
                figures = [float(row[name]) for name in ("Measured (s)", "Modelled (s)", "Error (%)")]
                bench.report.row(place, graph.stem, row["Method"], *figures, row["Note"])
                if row["Note"] != "disturbed":
                    errors.setdefault(place, []).append(abs(figures[-1]))
    for place, quiet in errors.items():
        points = f"{place}, {len(quiet)} quiet points"
        bench.report.target(f"The replay's median error (%), {points}", statistics.median(quiet), 10, at_most=True)
        bench.report.target(f"The replay's worst error (%), {points}", max(quiet), 20, at_most=True)
