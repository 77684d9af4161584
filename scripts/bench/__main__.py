"""Times PageRankMpi beside its peers, at equal accuracy, and prints each target with its measured ratio."""
import argparse
import platform
from pathlib import Path

import cluster
import reading
import searching
import suites
import websites
from graphs import WORK, Graph, available_graphs
from report import Report

SUITES = {
    "step": suites.power_step,
    "text": suites.text_to_output,
    "start": suites.start_up,
    "reading": reading.parsing,
    "scaling": suites.scaling_and_memory,
    "solve": suites.solves,
    "claims": suites.claims,
    "partitioners": cluster.partitioners,
    "hosts": cluster.shaped_links,
    "memory": cluster.memory_by_ranks,
    "crawl": websites.crawling,
    "search": searching.quality,
    "personalised": websites.personalised,
    "billion": cluster.billion_links,
}


def processor() -> str:
    models = [line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")]
    return f"{len(models)} x {models[0].split(': ')[1]}" if models else platform.machine()


def main() -> None:
    parser = argparse.ArgumentParser(prog="./build.sh bench", description=__doc__)
    parser.add_argument("--suites", default=",".join(list(SUITES)[:-1]), help="any of %(default)s (the default), and billion")
    parser.add_argument("--graphs", default="cnr-2000,random,web", help="any of %(default)s")
    parser.add_argument("--peers", default=",".join(suites.SOLVING_PEERS), help="for the solve suite, any of %(default)s")
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many runs counts (default %(default)s)")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the size of the generated graphs")
    parser.add_argument("--timeout", type=float, default=45, help="seconds that one run of a peer may take (default %(default)s)")
    options = parser.parse_args()
    if unknown := set(options.suites.split(",")) - set(SUITES):
        parser.error(f"no suite is called {', '.join(unknown)}")

    graphs: list[Graph] = available_graphs(options.graphs.split(","), options.scale)
    report = Report(f"{processor()}; best of {options.repeats}")
    for name in options.suites.split(","):
        SUITES[name](suites.Bench(graphs, options.repeats, options.timeout, report, tuple(options.peers.split(","))))
    report.finish(WORK / "report.md")


main()
