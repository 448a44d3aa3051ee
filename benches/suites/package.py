"""`kecss.k_edge_augmentation` against NetworkX's, called as PyPSA-Earth calls it."""

import math
import random
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from bench import Bench, require, row, table
from peers.timing import timed

# The seconds after which NetworkX is stopped.
LIMIT = 300


def grid(buses: int) -> tuple[Any, Any]:
    """A radial grid with a few loops, and every missing pair as a row of bus, bus and km."""
    rng = random.Random(buses)
    place = {f"bus {number}": (rng.uniform(0, 1000), rng.uniform(0, 1000)) for number in range(buses)}
    names = list(place)
    graph = nx.Graph()
    graph.add_nodes_from(names)
    for number, name in enumerate(names[1:], start=1):
        nearest = sorted(names[:number], key=lambda other: math.dist(place[name], place[other]))
        graph.add_edges_from((name, other) for other in nearest[: 2 if rng.random() < 0.15 else 1])
    missing = nx.algorithms.connectivity.edge_augmentation.complement_edges(graph)
    return graph, np.array([(u, v, math.dist(place[u], place[v])) for u, v in missing], dtype=object)


def measure(function: Any, graph: Any, avail: Any) -> tuple[float, float]:
    """The CPU seconds, and the kilometres of the added lines."""
    start = time.process_time()
    added = {frozenset(edge) for edge in function(graph, 2, avail=avail)}
    seconds = time.process_time() - start
    require(nx.is_k_edge_connected(nx.Graph([*graph.edges, *map(tuple, added)]), 2), "a bridge is left")
    return seconds, float(sum(km for u, v, km in avail if frozenset((u, v)) in added))


def networkx_augmentation(graph: Any, k: int, avail: Any) -> Any:
    """NetworkX's function, under a name by which another process can find it."""
    return nx.k_edge_augmentation(graph, k, avail=avail)


def compare() -> None:
    import kecss

    table("k = 2 from every missing pair", "buses, pairs, kecss CPU s, NetworkX CPU s, times faster, km, NetworkX km")
    for buses in (500, 2000):
        graph, avail = grid(buses)
        ours = measure(kecss.k_edge_augmentation, graph, avail)
        theirs, _ = timed(LIMIT, measure, networkx_augmentation, graph, avail)
        if theirs is None:
            row([buses, len(avail), ours[0], f"stopped after {LIMIT} s", "", ours[1], ""])
            continue
        require(ours[1] <= theirs[1], f"{buses} buses cost more than with NetworkX")
        row([buses, len(avail), ours[0], theirs[0], theirs[0] / ours[0], ours[1], theirs[1]])


def run(bench: Bench) -> None:
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", Path(__file__).parents[2]], check=True)
    compare()
