"""Cut searches on igraph, for the HiGHS script and for SCIP."""

from collections import defaultdict
from typing import Any

import igraph
import numpy as np

EPS = 1e-6
Array = Any


def light_cuts(n: int, ends: Array, x: Array, k: float) -> list[list[int]]:
    """Cuts of weight below k, as node lists; empty only if there is none."""
    support = np.flatnonzero(x > 1e-9)
    parts = igraph.Graph(n, ends[support].tolist()).connected_components()
    if len(parts) > 1:
        return list(parts)
    adj: dict[int, dict[int, float]] = {v: defaultdict(float) for v in range(n)}
    for i in support:
        u, v = map(int, ends[i])
        if u != v:
            adj[u][v] += x[i]
            adj[v][u] += x[i]
    members, todo = {v: [v] for v in range(n)}, list(range(n))
    found = [[v] for v in range(n) if sum(adj[v].values()) < k - EPS]
    while todo and len(adj) > 2:  # Padberg-Rinaldi shrinking
        u = todo.pop(0)
        if u not in adj:
            continue
        v = max(adj[u], key=adj[u].__getitem__)
        if adj[u][v] < k - EPS and 2 * adj[u][v] < sum(adj[u].values()) - 1e-9:
            continue
        for w, weight in adj.pop(u).items():
            del adj[w][u]
            if w != v:
                adj[v][w] += weight
                adj[w][v] += weight
                todo.append(w)
        members[v] = members[v] + members.pop(u)
        todo.append(v)
        if sum(adj[v].values()) < k - EPS:
            found.append(members[v])
    if found:
        return found
    names = list(adj)
    index = {v: i for i, v in enumerate(names)}
    pairs = [(u, v) for u in adj for v in adj[u] if u < v]
    g = igraph.Graph(len(names), [(index[u], index[v]) for u, v in pairs])
    weights = [adj[u][v] for u, v in pairs]
    cut = g.mincut(capacity=weights)
    if cut.value >= k - EPS:
        return []
    sides = [cut.partition[0]]
    tree = g.gomory_hu_tree(capacity=weights)
    for e in tree.es.select(flow_lt=k - EPS):
        split = tree.copy()
        split.delete_edges(e.index)
        sides.append(split.connected_components()[0])
    return [[w for i in side for w in members[names[i]]] for side in sides]


def undropped_cuts(n: int, ends: Array, x: Array, fixed: Array, k: int, drop_at: int) -> list[list[int]]:
    """Cuts with weight below k and fewer than drop_at fixed edges: contraction, then branching on flows."""
    keep = np.flatnonzero(x > 1e-9)
    g = igraph.Graph(n, ends[keep].tolist())
    g.es["x"], g.es["i"] = x[keep].tolist(), fixed[keep].tolist()
    g.vs["m"] = [[v] for v in range(n)]
    while g.vcount() > 1:  # no such cut parts a pair that either weight joins strongly
        trees = ((g.gomory_hu_tree(capacity=name), at) for name, at in (("i", drop_at), ("x", k)))
        strong = [e.tuple for tree, at in trees for e in tree.es if e["flow"] >= at - EPS]
        if not strong:
            break
        membership = igraph.Graph(g.vcount(), strong).connected_components().membership
        g.contract_vertices(membership, combine_attrs={"m": lambda ms: [v for m in ms for v in m]})
        g.simplify(combine_edges="sum")
    m = g.vcount()
    if m == 1:
        return []
    pairs, order = g.get_edgelist(), [v for part in g.connected_components() for v in g.bfs(part[0])[0]]

    def search(inside: list[int], outside: list[int]) -> set[int] | None:
        h = igraph.Graph(m + 2, pairs + [(m, v) for v in inside] + [(m + 1, v) for v in outside])
        tie = [1e6] * (len(inside) + len(outside))
        flow = h.maxflow(m, m + 1, g.es["x"] + tie)
        if flow.value >= k - EPS or h.maxflow_value(m, m + 1, g.es["i"] + tie) >= drop_at - EPS:
            return None
        side = {v for v in flow.partition[0] if v < m}
        if sum(w for (u, v), w in zip(pairs, g.es["i"]) if (u in side) != (v in side)) < drop_at - EPS:
            return side
        v = next(v for v in order if v not in inside and v not in outside)
        return search([*inside, v], outside) or search(inside, [*outside, v])

    sides = (search(order[:i], [order[i]]) for i in range(1, m))
    return [[w for v in side for w in g.vs[v]["m"]] for side in sides if side]
