"""Crawling, and the rankings beside PageRank."""
import re
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from children import PAGERANK, Failed, run
from graphs import WORK
from suites import Bench, solve_seconds, wall_seconds

JAVA_DOCS = Path("/usr/share/doc/openjdk-17-jre-headless/api")


@contextmanager
def served(folder: Path) -> Iterator[str]:
    """Serves a folder on loopback with BusyBox, whose cost is small beside a crawler's."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with subprocess.Popen(["busybox", "httpd", "-f", "-p", f"127.0.0.1:{port}", "-h", str(folder)]) as server:
        try:
            time.sleep(0.5)
            yield f"http://127.0.0.1:{port}/index.html"
        finally:
            server.terminate()


def crawling(bench: Bench) -> None:
    if not (JAVA_DOCS / "index.html").exists():
        bench.report.say("\nskipped the crawl, which needs openjdk-17-doc")
        return
    store, log, scratch = WORK / "site.db", WORK / "wget.log", WORK / "wget"
    store.unlink(missing_ok=True)
    with served(JAVA_DOCS) as url:
        ours = wall_seconds([PAGERANK, "crawl", url, "--output", str(store), "--delay", "0", "--links-only"])
        start = time.perf_counter()
        try:
            run(["wget", "--no-proxy", "--spider", "-r", "-l", "inf", "--follow-tags=a", "-nd", "-P", str(scratch), "-o", str(log), url])
        except Failed:
            pass  # wget fails if any link is broken.
        wget = time.perf_counter() - start
    shutil.rmtree(scratch, ignore_errors=True)
    pages = int(run([PAGERANK, "info", str(store)]).split()[3])
    wget_pages = len(set(re.findall(r"--  (http://\S+)", log.read_text())))
    bench.report.table("Crawl of openjdk-17-doc on loopback, links only", "Tool", "Pages", "Seconds")
    bench.report.row("ours", pages, ours)
    bench.report.row("wget", wget_pages, wget)
    bench.report.target("Pages a second against wget", pages / ours / (wget_pages / wget), 2)


def personalised(bench: Bench) -> None:
    for graph in bench.named("cnr-2000"):
        pages = graph.size[0]
        topics, first = WORK / "topics.txt", WORK / "topic.txt"
        topics.write_text("".join(f"t{topic} {page}\n" for topic in range(16) for page in range(topic, pages, 1009)))
        first.write_text("".join(f"{page} 1\n" for page in range(0, pages, 1009)))
        bench.report.table("Personalizations on cnr-2000, seconds", "Method", "One", "Sixteen")
        for method in ("power", "gauss-seidel", "auto"):
            one, many = (solve_seconds(bench.ours(graph, f"--method {method} {option}")) for option in (f"--personalize {first}", f"--topics {topics}"))
            bench.report.row(method, one, many)
        bench.report.target("16 topics over one, auto", many / one, 6, at_most=True)
