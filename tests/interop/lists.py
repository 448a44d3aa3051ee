#!/usr/bin/env python3
"""Checks that the lists of links that NetworkX and igraph write are read, and open again.

lists.py BINARY
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import igraph
import networkx

COLUMNS = [("weight", float), ("kecss_selected", str), ("kecss_copies", int), ("kecss_connectivity", int)]


def main(binary: str, folder: Path) -> None:
    graph = networkx.les_miserables_graph()
    networkx.set_edge_attributes(graph, {edge: {"via": ["a, b", "}"]} for edge in graph.edges})
    designs, out = folder / "designs", folder / "out"
    designs.mkdir()
    networkx.write_edgelist(graph, designs / "plain.edgelist")
    networkx.write_edgelist(graph.to_directed(), designs / "both-ways.edgelist.gz", delimiter=";")
    networkx.write_weighted_edgelist(graph, designs / "weighted.edgelist")
    igraph.Graph.from_networkx(graph).write_dimacs(str(designs / "flow.max"), 0, 1, capacity="weight")

    run = subprocess.run([binary, designs, "-k", "3", "--out", out, "--json"], capture_output=True, check=True)
    results = {result["input"]: result for result in json.loads(run.stdout)["results"]}
    assert len(results) == 4, results
    for result in results.values():
        read = (result["nodes"], result["links"], result["total_cost"])
        assert read == (len(graph), graph.size(), graph.size("weight")), result
    subprocess.run([binary, "verify", "--quiet", out], check=True)

    assert igraph.Graph.Read_DIMACS(str(out / "flow.max")).ecount() == graph.size()
    for name, options in [
        ("plain.edgelist", {}),
        ("both-ways.edgelist.gz", {"delimiter": ";"}),
        ("weighted.edgelist", {"data": COLUMNS}),
    ]:
        marked = networkx.read_edgelist(out / name, **options)
        cost = sum(data["weight"] * data["kecss_copies"] for *_, data in marked.edges(data=True))
        connectivity, _ = networkx.stoer_wagner(marked, weight="kecss_copies")
        assert (marked.size(), cost, connectivity) == (graph.size(), results[name]["cost"], 3), name
    print("4 lists are read, and open again")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
