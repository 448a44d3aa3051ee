"""A drop-in for NetworkX's `k_edge_augmentation`."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native

if TYPE_CHECKING:
    import networkx as nx

Node = TypeVar("Node", bound=Hashable)


def k_edge_augmentation(
    G: nx.Graph[Node], k: int, avail: Any = None, weight: Hashable | None = None, partial: bool = False
) -> Iterator[tuple[Node, Node]]:
    """Yields cheap edges that make `G` k-edge-connected, as `networkx.k_edge_augmentation` does.

    `avail` lists the edges that may be added. It can be any of these:

    - pairs `(u, v)`, each of which costs 1;
    - triples `(u, v, cost)`, or `(u, v, data)` with the cost in `data[weight]`;
    - a dict from pairs to costs;
    - a NumPy array whose rows are pairs or triples.

    By default, every missing edge may be added, and costs 1. With `partial=True`, a pair of nodes
    that cannot reach k gets as much protection as `avail` allows.

    Raises `NetworkXUnfeasible` if k cannot be reached, `NetworkXNotImplemented` for a directed graph
    or a multigraph, and `ValueError` if k is below 1 or a cost is negative or not finite.
    """
    import networkx as nx

    # As in NetworkX, a wrong kind of graph raises at once. Other errors wait for the first edge.
    if G.is_directed() or G.is_multigraph():
        raise nx.NetworkXNotImplemented(f"not implemented for {'directed' if G.is_directed() else 'multigraph'} type")

    def edges() -> Iterator[tuple[Node, Node]]:
        nodes = list(G)
        number = {node: index for index, node in enumerate(nodes)}
        offered = None
        if avail is not None:
            sources, targets, costs = _columns(avail, "weight" if weight is None else weight)
            offered = list(map(number.__getitem__, sources)), list(map(number.__getitem__, targets)), costs
        built = [(number[u], number[v]) for u, v in G.edges()]
        # A k that was read from a table is often a float.
        level = int(k) if k == int(k) else operator.index(k)
        added = _native.augmentation(len(nodes), built, offered, level, bool(partial))
        if added is None:
            raise nx.NetworkXUnfeasible(f"the available edges cannot make the graph {k}-edge-connected")
        yield from ((nodes[u], nodes[v]) for u, v in added)

    return edges()


def _columns(avail: Any, weight: Hashable) -> tuple[list[Any], list[Any], list[float]]:
    """The sources, targets and costs of the available edges."""
    if isinstance(avail, Mapping):
        sources, targets, costs = [u for u, _ in avail], [v for _, v in avail], list(avail.values())
    elif getattr(avail, "ndim", None) == 2 and hasattr(avail, "tolist"):
        sources, targets, *others = avail.T.tolist()
        costs = others[-1] if others else [1] * len(sources)
    else:
        rows = list(avail)
        sources, targets = [row[0] for row in rows], [row[1] for row in rows]
        costs = [row[-1] if len(row) > 2 else 1 for row in rows]
    try:
        return sources, targets, list(map(float, costs))
    except TypeError:
        return sources, targets, [float(cost[weight] if isinstance(cost, Mapping) else cost) for cost in costs]
