"""Judges search on the model-labelled queries of queries.tsv, over three of Debian's manuals."""
import csv
import json
from pathlib import Path

from children import PAGERANK, run
from graphs import WORK
from suites import Bench
from websites import served

MANUALS = {
    "python": Path("/usr/share/doc/python3.11/html"),
    "postgresql": Path("/usr/share/doc/postgresql-doc-15/html"),
    "sqlite": Path("/usr/share/doc/sqlite3"),
}
ORDERS = ("combined", "relevance")
UNFOUND = 11


def crawl(manual: str) -> None:
    store = WORK / f"{manual}.db"
    store.unlink(missing_ok=True)
    with served(MANUALS[manual]) as url:
        run([PAGERANK, "crawl", url, "--output", str(store), "--scope", "host", "--delay", "0"])


def place(query: dict[str, str], order: str) -> int:
    """Where the first right page stands among the ten that search shows."""
    store = WORK / f"{query['manual']}.db"
    matches = json.loads(run([PAGERANK, "search", str(store), "--order", order, "--format", "json", "--", query["query"]]))
    right = query["right pages"].split()
    return min((match["rank"] for match in matches if match["url"].split("/", 3)[3] in right), default=UNFOUND)


def percent_within(places: list[int], last: int) -> float:
    return 100 * sum(found <= last for found in places) / len(places)


def reciprocal_rank(places: list[int]) -> float:
    return sum(1 / found for found in places if found != UNFOUND) / len(places)


def quality(bench: Bench) -> None:
    if not all((folder / "index.html").exists() for folder in MANUALS.values()):
        bench.report.say("\nskipped search, which needs python3.11-doc, postgresql-doc-15 and sqlite3-doc")
        return
    WORK.mkdir(parents=True, exist_ok=True)
    for manual in MANUALS:
        crawl(manual)
    with Path(__file__).with_name("queries.tsv").open(encoding="utf-8") as file:
        queries = list(csv.DictReader(file, delimiter="\t"))

    bench.report.table("Search, by model-labelled queries", "Half", "Order", "Queries", "First, %", "In three, %", "Mean reciprocal rank")
    places: dict[tuple[str, str], list[int]] = {}
    for half in ("tuning", "reporting"):
        for order in ORDERS:
            found = places[half, order] = [place(query, order) for query in queries if query["half"] == half]
            bench.report.row(half, order, len(found), percent_within(found, 1), percent_within(found, 3), reciprocal_rank(found))

    combined, relevance = (places["reporting", order] for order in ORDERS)
    bench.report.target("Right page first, %", percent_within(combined, 1), 85)
    bench.report.target("Right page in the first three, %", percent_within(combined, 3), 97)
    bench.report.target("Queries more with the right page first, combined over relevance", combined.count(1) - relevance.count(1), 1)
