"""NetworkX: its k-edge augmentation, and its GraphML reader."""

import itertools
import math
from pathlib import Path

import networkx as nx
from instances import Graph

EARTH_RADIUS_KM = 6371.0088


def design_cost(graph: Graph, k: int) -> float:
    """What NetworkX pays to make the nodes k-connected from nothing."""
    price = {(min(u, v), max(u, v)): cost for u, v, cost in sorted(graph.edges, key=lambda edge: -edge[2])}
    chosen = nx.k_edge_augmentation(nx.empty_graph(graph.nodes), k, avail=[(*e, c) for e, c in price.items()])
    return float(sum(price[min(edge), max(edge)] for edge in chosen))


def augmentation_cost(path: Path, k: int) -> float:
    """The kilometres that it adds to a Zoo network, less parallel links; infinite if it cannot."""
    built = nx.Graph(nx.read_graphml(path))
    built.remove_edges_from(list(nx.selfloop_edges(built)))
    place = {v: (math.radians(d["Latitude"]), math.radians(d["Longitude"])) for v, d in built.nodes(data=True)}

    def km(u: str, v: str) -> float:
        (a, b), (c, d) = place[u], place[v]
        haversine = math.sin((a - c) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((b - d) / 2) ** 2
        return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(haversine))

    offered = [(u, v, km(u, v)) for u, v in itertools.combinations(built, 2) if not built.has_edge(u, v)]
    try:
        return sum(km(u, v) for u, v in nx.k_edge_augmentation(built, k, avail=offered))
    except nx.NetworkXException:
        return math.inf


def read_all(folder: Path) -> int:
    """Reads every GraphML file, and gives the number of nodes in all."""
    return sum(len(nx.read_graphml(path)) for path in folder.glob("*.graphml"))


def write_all(graphs: list[Graph], folder: Path) -> None:
    for number, graph in enumerate(graphs):
        design = nx.Graph()
        design.add_weighted_edges_from(graph.edges)
        nx.write_graphml(design, folder / f"{number}.graphml")


def weak_points(path: Path) -> tuple[set[str], set[frozenset[str]]]:
    """The articulation points of a GraphML file, and its bridges once parallel links are merged."""
    routes = nx.Graph(nx.read_graphml(path))
    return set(nx.articulation_points(routes)), {frozenset(ends) for ends in nx.bridges(routes)}
