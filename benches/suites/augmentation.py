"""`refine` against NetworkX's k_edge_augmentation, from nothing and on built networks."""

import statistics
from pathlib import Path

import instances
from bench import Bench, require, row, table
from peers import nx
from peers.timing import timed

K = 3
PEER_LIMIT = 600


def from_nothing(bench: Bench) -> None:
    table(
        f"`ecss-full` against NetworkX, k = {K}", "input, kecss-batch s, NetworkX s, times faster, cost, NetworkX cost"
    )
    for graph in (instances.tsplib(bench, name) for name in ("d198", "lin318")):
        ours = bench.solve(graph.save(bench.scratch), f"--mode ecss-full -k {K}", repeat=5)
        cost, seconds = timed(PEER_LIMIT, nx.design_cost, graph, K)
        require(cost is None or ours.result["lower_bound"] <= cost, f"the bound of {graph.name} is too high")
        row([graph.name, ours.seconds, seconds, seconds / ours.seconds, float(ours.result["cost"]), cost])


def on_built_networks(bench: Bench, zoo: Path) -> None:
    names = [r["input"] for r in bench.solve(zoo, "--effort paper").results if r["cost_source"] == "distance"]
    savings, reached = [], 0
    for name in names:
        ours = bench.solve(zoo / name, f"--mode ecss-full -k {K} --existing all --candidates all").result
        reached += ours["connectivity"] >= K
        cost, _ = timed(PEER_LIMIT, nx.augmentation_cost, zoo / name, K)
        if cost is not None and cost < float("inf"):
            require(ours["cost"] <= cost * (1 + 1e-9), f"{name} costs more than with NetworkX")
            savings.append(1 - ours["cost"] / cost if cost else 0.0)
    table(f"New links for the Zoo, k = {K}", "networks, reach k, NetworkX can run, mean saving, least saving")
    row([len(names), reached, len(savings), f"{statistics.mean(savings):.1%}", f"{min(savings):.1%}"])


def run(bench: Bench) -> None:
    from_nothing(bench)
    if bench.corpus:
        on_built_networks(bench, bench.corpus / "zoo")
