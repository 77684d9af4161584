"""What NetworkX says of the back end. Every import of NetworkX reads this, so it is kept clear of NumPy."""


def describe() -> dict[str, object]:
    return {
        "backend_name": "pagerankmpi",
        "project": "PageRankMpi",
        "package": "pagerankmpi",
        "short_summary": "PageRank with a proven bound on the error, and HITS.",
        "functions": {
            "pagerank": {"additional_docs": "`tol` limits the proven L1 error of all the scores together."},
            "hits": {"additional_docs": "In place of an SVD it iterates from equal hubs."},
        },
    }
