"""How fast text becomes a graph."""
import json
import sys
from pathlib import Path

from children import PAGERANK, run
from graphs import WORK
from suites import PEERS, Bench, peak_memory


def as_urls(numbered: Path) -> Path:
    urls = numbered.with_suffix(".urls")
    with numbered.open() as source, urls.open("w") as target:
        for line in source:
            target.write(" ".join(f"https://www.site{int(page) // 100}.example/docs/page-{page}.html" for page in line.split()) + "\n")
    return urls


def load(bench: Bench, path: Path) -> tuple[float, float]:
    """Our seconds from the file to a finished graph, and the process's peak memory."""
    runs = []
    for _ in range(bench.repeats):
        run([PAGERANK, "rank", str(path), "--threads", "1", "--iterations", "0", "--stats", str(WORK / "run.json")])
        stats = json.loads((WORK / "run.json").read_text())
        runs.append((stats["seconds"]["read"] + stats["seconds"]["partition"], peak_memory(stats)))
    return min(runs)


def parsing(bench: Bench) -> None:
    bench.report.table("Text to a graph in memory, one core, generated web graphs", "File", "Pages", "Ours, s", "Our peak, MB", "igraph, s")
    for pages in (100_000, 1_000_000):
        numbered = WORK / f"text-{pages}.edges"
        run([PAGERANK, "generate", "web", "--pages", str(pages), "--output", str(numbered)])
        for kind, path, reader, goal in [("integers", numbered, "Read_Edgelist", 5), ("URLs", as_urls(numbered), "Read_Ncol", 3)]:
            seconds, memory = load(bench, path)
            igraph = min(float(run([sys.executable, PEERS, "read", reader, str(path)])) for _ in range(bench.repeats if pages < 1e6 else 1))
            bench.report.row(kind, f"{pages:,}", seconds, round(memory / 1e6), igraph)
            bench.report.target(f"Reading {kind} against igraph, {pages:,} pages", igraph / seconds, goal)
            path.unlink()
