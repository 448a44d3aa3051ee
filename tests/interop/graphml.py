#!/usr/bin/env python3
"""Checks that NetworkX and igraph open annotated GraphML wherever they opened the input.

    graphml.py BINARY FOLDER [OPTION...]

Solves FOLDER with the given options. In each annotated file, the marked links must have the
connectivity that the file states, as igraph's minimum cut measures it.
"""

import gzip
import json
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import igraph
import networkx


@dataclass
class Graph:
    """A file as one library sees it."""

    values: dict[str, Any]
    nodes: list[str]
    edges: list[tuple[str, str, dict[str, Any]]]
    directed: bool


def with_networkx(path: Path) -> Graph:
    graph = networkx.read_graphml(path, force_multigraph=True)
    return Graph(graph.graph, list(graph), list(graph.edges(data=True)), graph.is_directed())


def with_igraph(path: Path) -> Graph:
    read = igraph.Graph.Read_GraphMLz if path.suffix == ".gz" else igraph.Graph.Read_GraphML
    graph = read(str(path))
    values = {name: graph[name] for name in graph.attributes()}
    nodes = [str(node) for node in range(graph.vcount())]
    edges = [(str(edge.source), str(edge.target), edge.attributes()) for edge in graph.es]
    return Graph(values, nodes, edges, graph.is_directed())


READERS: dict[str, Callable[[Path], Graph]] = {"NetworkX": with_networkx, "igraph": with_igraph}


def marked_connectivity(graph: Graph) -> int:
    copies: Counter[tuple[str, str]] = Counter()
    for source, target, data in graph.edges:
        if data["kecss_selected"]:
            copies[source, target] += int(data["kecss_copies"])
    if graph.directed:
        # Both arcs of a link are marked, and count once.
        copies = Counter(
            {
                (min(pair), max(pair)): max(count, copies[pair[::-1]])
                for pair, count in copies.items()
            }
        )
    index = {node: number for number, node in enumerate(graph.nodes)}
    marked = igraph.Graph(len(index), [(index[source], index[target]) for source, target in copies])
    return int(marked.mincut_value(capacity=list(copies.values())))


def read_bytes(path: Path) -> bytes:
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def check(original: Path, annotated: Path, result: dict[str, Any]) -> Iterable[str]:
    """Yields what became of the file in each library that opens the original."""
    is_nested = read_bytes(original).count(b"</graph>") > 1
    for library, read in READERS.items():
        try:
            before = read(original)
        except (networkx.NetworkXError, igraph.InternalError, KeyError, ValueError):
            yield f"{library} cannot open the input"
            continue
        after = read(annotated)
        own = [data for _, _, data in after.edges if not data.get("kecss_new")]
        assert (after.nodes, len(own)) == (before.nodes, len(before.edges)), (library, annotated)
        # Neither library flattens nested graphs, so they see another network.
        if result["status"] != "solved" or is_nested:
            yield f"{library} opens the output"
            continue
        stated = after.values["kecss_connectivity"]
        assert marked_connectivity(after) == stated == result["connectivity"], (library, annotated)
        yield f"{library} opens the output and confirms its connectivity"


def main(binary: str, folder: str, *options: str) -> None:
    warnings.simplefilter("ignore")
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as out:
        run = subprocess.run(
            [binary, folder, "--out", out, "--json", *options], capture_output=True, check=False
        )
        assert run.stdout, run.stderr
        for result in json.loads(run.stdout)["results"]:
            original = Path(folder, result["input"])
            if result["status"] != "error" and b"graphml" in read_bytes(original):
                tally.update(check(original, Path(out, result["input"]), result))
    for outcome, count in sorted(tally.items()):
        print(f"{count:4} {outcome}")
    assert any("confirms" in outcome for outcome in tally), "no file was checked"


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
