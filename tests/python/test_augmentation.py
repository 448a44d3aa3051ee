"""`kecss.k_edge_augmentation` against NetworkX's own tests, its answers, and brute force."""

import itertools
import random

import kecss
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from networkx.algorithms.connectivity.tests import test_edge_augmentation as theirs

REFERENCE = nx.k_edge_augmentation


@pytest.mark.parametrize("name", [name for name in vars(theirs) if name.startswith("test_")])
def test_networkx_s_own(name, monkeypatch):
    monkeypatch.setattr(nx, "k_edge_augmentation", kecss.k_edge_augmentation)
    monkeypatch.setattr(theirs, "k_edge_augmentation", kecss.k_edge_augmentation)
    getattr(theirs, name)()


def added(function, graph, k, avail):
    try:
        return list(function(graph, k, avail=avail))
    except nx.NetworkXUnfeasible:
        return None


@pytest.mark.parametrize("seed", range(120))
def test_never_more_expensive(seed):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(rng.randint(4, 22), rng.choice([0, 0.05, 0.12, 0.25]), seed=seed)
    k = rng.randint(1, 4)
    avail = {edge: rng.randint(1, 99) for edge in nx.non_edges(graph) if rng.random() < 0.6} if seed % 3 else None
    ours, reference = (added(function, graph, k, avail) for function in (kecss.k_edge_augmentation, REFERENCE))
    assert (ours is None) == (reference is None)
    if ours is not None:
        costs = [sum(avail.get(e) or avail[e[::-1]] if avail else 1 for e in edges) for edges in (ours, reference)]
        assert costs[0] <= costs[1]
        assert nx.is_k_edge_connected(nx.Graph([*graph.edges, *ours]), k)
        assert {node for edge in [*graph.edges, *ours] for node in edge} == set(graph)


def test_without_avail_every_small_graph_gets_the_fewest_edges():
    for graph, k in itertools.product(nx.graph_atlas_g()[4:], (1, 2)):
        ours = list(kecss.k_edge_augmentation(graph, k))
        assert len(ours) == len(list(REFERENCE(graph, k)))
        whole = graph.copy()
        whole.add_edges_from(ours)
        assert whole.number_of_edges() == graph.number_of_edges() + len(ours)
        assert nx.is_k_edge_connected(whole, k)


def test_a_long_path_needs_no_list_of_pairs():
    assert len(list(kecss.k_edge_augmentation(nx.path_graph(100_000), 2))) == 1


def test_every_form_of_avail_and_any_nodes():
    a, b, c, d = ("x", 1), frozenset("y"), 3.5, "d"
    graph = nx.Graph([(a, b), (b, c), (c, d), (d, d)])
    costs = {(a, c): 1, (d, b): 2, (a, d): 9, (b, a): 0, (c, c): 0}
    triples = [(*edge, cost) for edge, cost in costs.items()]
    forms = [costs, triples, iter(triples), set(triples), pd.DataFrame(triples).values]
    for avail in [*forms, [(u, v, {"km": cost}) for u, v, cost in triples]]:
        assert set(kecss.k_edge_augmentation(graph, 2, avail, "km")) == {(a, c), (d, b)}
    assert list(kecss.k_edge_augmentation(graph, 2, list(costs))) == [(a, d)]
    numbers = list(kecss.k_edge_augmentation(nx.path_graph(3), np.int64(2), np.array([[2, 0, 0.5]])))
    assert numbers == [(2, 0)] and type(numbers[0][0]) is int


def test_an_edge_offered_twice_protects_once():
    graph = nx.complete_graph(3)
    graph.add_node(3)
    assert added(kecss.k_edge_augmentation, graph, 2, [(3, 0, 1), (0, 3, 1)]) is None


def test_refusals():
    for kind in (nx.DiGraph, nx.MultiGraph):
        pytest.raises(nx.NetworkXNotImplemented, kecss.k_edge_augmentation, kind(), 2)
    for cost in (-1, float("nan"), float("inf")):
        with pytest.raises(ValueError, match="avail"):
            list(kecss.k_edge_augmentation(nx.path_graph(3), 2, [(0, 2, cost)]))
