"""Times PageRankMpi beside its peers, at equal accuracy, and prints each target with its measured ratio."""
import argparse
import platform
from pathlib import Path

import cluster
import from_python
import live
import panel
import parallel
import reading
import rehearsal
import replay
import searching
import suites
import volumes
import websites
from graphs import CRAWL, WORK, available_graphs
from report import Report

SUITES = {
    "step": suites.power_step,
    "text": suites.text_to_output,
    "start": suites.start_up,
    "reading": reading.parsing,
    "scaling": suites.scaling_and_memory,
    "solve": suites.solves,
    "panel": panel.solves,
    "limits": panel.limits,
    "speedup": parallel.speedup,
    "reorder": parallel.stored_order,
    "ranks": parallel.many_ranks,
    "clusters": parallel.clustering,
    "namespaces": parallel.namespaces,
    "volumes": volumes.compare,
    "python": from_python.from_scipy,
    "live": live.against_solves,
    "claims": suites.claims,
    "partitioners": cluster.partitioners,
    "hosts": cluster.shaped_links,
    "replay": replay.check,
    "memory": cluster.memory_by_ranks,
    "crawl": websites.crawling,
    "search": searching.quality,
    "personalised": websites.personalised,
    "writing": rehearsal.writing,
    "rehearsal": rehearsal.brief,
    "graphx": rehearsal.graphx_claims,
    "rehearsal-full": rehearsal.full,
    "billion": cluster.billion_links,
}

USUAL_GRAPHS = "cnr-2000,random,web"
OWN_GRAPHS = {
    "panel": "small",
    "limits": f"{CRAWL},{CRAWL}-shuffled,large",
    "speedup": "large",
    "reorder": f"{CRAWL}16-shuffled",
    "live": f"{CRAWL}16",
    "ranks": f"{CRAWL},{CRAWL}-shuffled,{CRAWL}16",
    "clusters": f"{CRAWL}-shuffled",
    "namespaces": f"{CRAWL},{CRAWL}-shuffled",
    "volumes": f"pgp,enron,{CRAWL}",
    "python": CRAWL,
}
GRAPHS_HELP = """any of pgp, enron, cnr and cnr-2000, from $PAGERANK_DATA/graphs; the generated sites, web, random, kroneckerSCALE and uniformSCALE;
NAME16 for 16 linked copies, and NAME-shuffled; the groups small and large; and .prg files of numbered pages. Default: each suite's own"""


def processor() -> str:
    models = [line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")]
    return f"{len(models)} x {models[0].split(': ')[1]}" if models else platform.machine()


def main() -> None:
    parser = argparse.ArgumentParser(prog="./build.sh bench", description=__doc__)
    parser.add_argument("--suites", default=",".join(list(SUITES)[:-2]), help="any of %(default)s (the default), rehearsal-full and billion")
    parser.add_argument("--graphs", help=GRAPHS_HELP)
    parser.add_argument("--peers", default=",".join(suites.SOLVING_PEERS),
                        help="for solve and panel, none or any of %(default)s. $NETWORKIT_PYTHON may name a Python that has NetworKit and SciPy")
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many runs counts (default %(default)s)")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the size of the generated graphs")
    parser.add_argument("--timeout", type=float, default=45, help="seconds that one run of a peer may take (default %(default)s)")
    options = parser.parse_args()
    if unknown := set(options.suites.split(",")) - set(SUITES):
        parser.error(f"no suite is called {', '.join(unknown)}")

    peers = () if options.peers == "none" else tuple(options.peers.split(","))
    if unknown := set(peers) - set(suites.SOLVING_PEERS):
        parser.error(f"no peer is called {', '.join(unknown)}")

    report = Report(f"{processor()}; best of {options.repeats}")
    for name in options.suites.split(","):
        graphs = available_graphs((options.graphs or OWN_GRAPHS.get(name, USUAL_GRAPHS)).split(","), options.scale)
        SUITES[name](suites.Bench(graphs, options.repeats, options.timeout, report, peers))
    report.finish(WORK / "report.md")


main()
