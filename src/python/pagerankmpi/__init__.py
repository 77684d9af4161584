"""PageRank and HITS, with a proven bound on PageRank's error.

>>> ranking = pagerank([("a", "b"), ("b", "c"), ("c", "b")])
>>> ranking.top(1)[0][0]
'b'
"""
from ._calls import hits, pagerank
from ._graph import Graph
from ._results import ConvergenceWarning, HubsAndAuthorities, Ranking

__all__ = ["ConvergenceWarning", "Graph", "HubsAndAuthorities", "Ranking", "hits", "pagerank"]
