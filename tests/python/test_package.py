"""The installed package: graphs, tables and files in, results out, and the command."""

import json
import pickle
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import geopandas
import kecss
import networkx as nx
import pandas as pd
import pytest
from shapely import LineString, Point

ROOT = Path(__file__).parents[2]
DESIGNS = ROOT / "examples" / "designs"
COMMAND = Path(sys.executable).with_name("kecss-batch")
SQUARE = [("a", "b", 1), ("b", "c", 2), ("c", "d", 3), ("d", "a", 4), ("a", "c", 9)]


def square(kind=nx.Graph):
    graph = kind()
    graph.add_weighted_edges_from(SQUARE)
    return graph


def test_a_graph_comes_back_with_its_own_nodes_and_attributes():
    names = {"a": 1, "b": "1", "c": ("<", "&\x00"), "d": ""}
    graph = nx.relabel_nodes(square(), names)
    graph.nodes[1]["owner"] = owner = ["any", "object"]
    result = kecss.solve(graph, mode="ecss-full")
    assert (result.status, result.cost, result.connectivity, result.optimal) == ("solved", 10, 2, True)
    design = pickle.loads(pickle.dumps(result)).to_networkx()
    assert type(design) is nx.Graph and set(design) == set(graph)
    assert design.nodes[1]["owner"] == owner and design.size("weight") == 10
    assert list(result.to_pandas().sort_values("weight").kecss_copies) == [1, 1, 1, 1, 0]
    assert "kecss_copies" not in graph.edges[1, "1"]
    assert kecss.solve(design, mode="ecss-full").cost == 10


def test_parallel_edges_and_copies_make_a_multigraph():
    graph = nx.MultiGraph([("a", "b", "x", {"cost": 5}), ("b", "a", "y", {"cost": 1}), ("a", "b", "z", {"cost": 2})])
    assert set(kecss.solve(graph, mode="ecss-full").to_networkx().edges) == {("a", "b", "y"), ("a", "b", "z")}
    doubled = kecss.solve(nx.path_graph(3)).to_networkx()
    assert doubled.is_multigraph() and doubled.number_of_edges() == 4


def test_two_directions_are_one_link_and_a_lone_node_counts():
    result = kecss.solve(nx.path_graph(3).to_directed(), mode="ecss-full")
    assert result.status == "infeasible" and "`partial`" in result.message
    pytest.raises(kecss.Error, result.to_networkx)
    graph = square()
    graph.add_node("e")
    assert kecss.solve(graph).weakest_cut == {"nodes": ["e"], "links": 0}


def test_proposed_links_join_the_graph_and_the_table():
    graph = nx.path_graph(4)
    places = {0: (0, 0), 1: (300, 0), 2: (300, 400), 3: (0, 400)}
    nx.set_node_attributes(graph, places, "pos")
    plan = {"mode": "ecss-full", "existing": "all", "candidates": "all"}
    edge = kecss.solve(graph, **plan).to_networkx().edges[0, 3]
    assert (edge["kecss_new"], edge["kecss_price"]) == (True, 400)

    lines = pd.DataFrame({"bus0": [0, 1, 2], "bus1": [1, 2, 3], "length": [300.0, 400, 300]}, index=["p", "q", "r"])
    buses = pd.DataFrame(places.values(), columns=["x", "y"]).rename_axis("Bus")
    table = kecss.solve(lines, nodes=buses, **plan).to_pandas()
    assert list(table.index[:3]) == ["p", "q", "r"] and table.kecss_selected.all()
    assert table[table.kecss_new][["bus0", "bus1", "kecss_price"]].values.tolist() == [[0, 3, 400]]


def test_a_table_keeps_its_rows():
    table = pd.DataFrame(SQUARE, columns=["from", "to", "price"]).assign(note='two\nlines, "quoted"')
    result = kecss.solve(table, mode="ecss-full", cost="price")
    marked = result.to_pandas()
    pd.testing.assert_frame_equal(marked[table.columns], table)
    assert list(marked.kecss_selected) == [True] * 4 + [False]
    assert result.to_networkx().size("cost") == 10


def test_a_map_is_joined_by_its_geometry_in_any_reference_system():
    at = {"a": (7, 50), "b": (8, 50), "c": (8, 51), "d": (7, 51)}
    lines = [LineString([at[u], at[v]]) for u, v, _ in SQUARE]
    table = geopandas.GeoDataFrame({"cost": [cost for *_, cost in SQUARE]}, geometry=lines, crs=4326).to_crs(3035)
    marked = kecss.solve(table, mode="ecss-full").to_pandas()
    assert marked.crs == table.crs and marked[marked.kecss_selected == 1].cost.sum() == 10


@pytest.mark.parametrize("crs", [32632, None])
def test_positions_in_a_plane_stay_as_they_are(crs):
    at = {"a": (0, 0), "b": (300, 0), "c": (0, 400)}
    lines = geopandas.GeoDataFrame(geometry=[LineString([at[u], at[v]]) for u, v in ["ab", "bc", "ca"]], crs=crs)
    result = kecss.solve(lines, mode="ecss-full", coordinates="plane")
    assert result.cost == 1200
    assert result.to_pandas().crs == lines.crs and result.to_pandas().geom_equals(lines).all()
    sites = geopandas.GeoDataFrame({"id": list(at)}, geometry=list(map(Point, at.values())), crs=crs)
    links = pd.DataFrame({"source": list("abc"), "target": list("bca")})
    assert kecss.solve(links, nodes=sites, mode="ecss-full", coordinates="plane", cost="distance").cost == 1200


def test_k_may_be_a_whole_float():
    assert list(kecss.k_edge_augmentation(nx.path_graph(3), 2.0)) == [(0, 2)]
    with pytest.raises(TypeError):
        list(kecss.k_edge_augmentation(nx.path_graph(3), 1.5))


def test_requirements_and_failures():
    graph = square()
    graph.add_edge("d", 5, weight=7)
    nx.set_node_attributes(graph, {node: 0 if node == 5 else 2 for node in graph}, "tier")
    plan = {"mode": "ecss-full", "require": "tier"}
    assert kecss.solve(graph, **plan, failures=["nodes"]).cost == 10
    assert kecss.solve(graph, **plan, pairs=[("a", 5, 1)]).cost == 17


def test_an_audit_names_what_fails():
    assert kecss.audit(square()).status == "protected"
    result = kecss.audit(nx.path_graph(3), availability=0.9)
    assert (result.status, result.exposure) == ("exposed", {"routes": 2, "nodes": 1, "groups": 0})
    assert result.probability_disconnected["low"] == pytest.approx(0.19)


def test_a_file_gives_what_the_command_gives(tmp_path):
    path = DESIGNS / "metro" / "lisbon.csv"
    result = kecss.solve(path, k=3, time_limit=None)
    subprocess.run([COMMAND, path, "-k", "3", "-o", tmp_path / "command"], check=True)
    assert result.selected == json.loads((tmp_path / "command/lisbon.csv.kecss.json").read_text())["selected"]
    assert set(result.to_dict()) == set(kecss.Result.__base__.__annotations__)
    assert nx.is_connected(result.to_networkx()) and len(result.to_pandas()) == result.selected_links
    assert "&lt;svg" in result._repr_html_() and "Baixa" in result.to_html()
    result.save(tmp_path / "saved")
    subprocess.run([COMMAND, "verify", tmp_path / "saved"], check=True)


def test_a_batch(tmp_path):
    assert kecss.batch(DESIGNS, out=tmp_path, shard="0/2", jobs=1)["totals"]["solved"] < 6
    kecss.batch([DESIGNS], out=tmp_path, shard="1/2")
    summary = kecss.report(tmp_path, html=True)
    assert summary["totals"]["solved"] == len(summary["results"]) >= 6 and (tmp_path / "index.html").exists()
    assert not any(check["faults"] for check in kecss.verify(tmp_path))
    (tmp_path / "metro/campus.dimacs").write_text("p edge 1 0\n")
    assert any(check["faults"] for check in kecss.verify(tmp_path))


@pytest.mark.parametrize(
    ("options", "error", "says"),
    [
        ({"budget": 5}, kecss.OptionError, '`mode="budget"`'),
        ({"time_limit": float("nan")}, kecss.OptionError, "`time_limit`"),
        ({"colour": 1}, kecss.OptionError, "no option `colour`"),
        ({"out": "x"}, kecss.OptionError, "kecss.batch"),
        ({"cost": "km"}, kecss.Error, "`cost`"),
        ({"max_nodes": 2}, kecss.Error, 'raise `max_nodes`\n  in: <node id="c">'),
        ({"time_limit": 1e-9}, TimeoutError, "`time_limit`"),
    ],
)
def test_exceptions_name_keywords(options, error, says):
    with pytest.raises(error) as caught:
        kecss.solve(square(), **options)
    assert says in str(caught.value) and "--" not in str(caught.value)


def test_the_command_has_its_flags_and_statuses(tmp_path):
    done = subprocess.run(
        [COMMAND, DESIGNS, "--budget", "5"], capture_output=True, text=True, cwd=tmp_path, check=False
    )
    assert done.returncode == 2 and "--mode budget" in done.stderr


def test_files_need_neither_networkx_nor_pandas():
    script = (
        "import sys, kecss; kecss.solve(sys.argv[1]); assert not {'networkx', 'pandas', 'numpy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, DESIGNS / "metro/campus.dimacs"], check=True)


def test_other_threads_run_and_ctrl_c_stops(tmp_path):
    """Reading a pipe stands still, so only another Python thread can report that it has begun."""
    script = """
import os, sys, threading, kecss
os.mkfifo("pipe.csv")
def report():
    global pipe
    pipe = open("pipe.csv", "w")
    print("reading", flush=True)
threading.Thread(target=report).start()
try:
    kecss.solve("pipe.csv")
except KeyboardInterrupt:
    sys.exit(42)
"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout.readline() == "reading\n"
        time.sleep(0.1)
        child.send_signal(signal.SIGINT)
        assert child.wait(60) == 42


def test_the_examples_in_the_manual(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})  # noqa: S102
