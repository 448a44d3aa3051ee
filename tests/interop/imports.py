#!/usr/bin/env python3
"""Checks that one network costs the same in every imported format, and that its output opens whole.

imports.py BINARY
"""

import datetime
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx
import openpyxl
import xlwt

HEADER = ["Site A", "Site Z", "weight", "note", "lit", "since"]


def network():
    graph = networkx.relabel_nodes(networkx.karate_club_graph(), lambda node: f"{node:03}")
    for number, (*_, values) in enumerate(graph.edges(data=True)):
        values.update(weight=values["weight"] + 0.125, note=f"=A{number} <é> \"|", lit=number % 2 == 0)
    return graph


def write_workbooks(graph, folder):
    day = datetime.datetime(2031, 5, 17)
    rows = [HEADER] + [[a, b, *values.values(), day] for a, b, values in graph.edges(data=True)]
    sheets = {"Cover": [["A title", 7]], "Links": rows, "Nodes": [["id", "club"], *map(list, graph.nodes(data="club"))]}
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.remove(new.active)
    dated = xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in sheets.items():
        new_sheet, old_sheet = new.create_sheet(name), old.add_sheet(name)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                cell = new_sheet.cell(row + 1, column + 1, value)
                cell.data_type = "s" if isinstance(value, str) else cell.data_type
                old_sheet.write(row, column, value, *([dated] if value is day else []))
    new.save(folder / "net.xlsx")
    old.save(folder / "net.xls")
    return sheets


def check_workbook(path, sheets, cost):
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == list(sheets), path
    for name, rows in sheets.items():
        assert [list(row[: len(rows[0])]) for row in book[name].values] == rows, (path, name)
        assert all(cell.data_type != "f" for row in book[name] for cell in row), (path, name)
    header, *links = book["Links"].values
    assert sum(row[2] * row[header.index("kecss_copies")] for row in links) == cost, path


def check_graphml(path, graph, cost):
    written = networkx.read_graphml(path)
    written = networkx.relabel_nodes(written, lambda node: written.nodes[node].get("label", node))
    assert dict(written.nodes(data="club")) == dict(graph.nodes(data="club")), path
    assert all(values.items() <= written.edges[a, b].items() for a, b, values in graph.edges(data=True)), path
    assert sum(it["weight"] * it["kecss_copies"] for *_, it in written.edges(data=True)) == cost, path


def main(binary, folder):
    graph, inputs, out = network(), folder / "inputs", folder / "out"
    inputs.mkdir()
    sheets = write_workbooks(graph, inputs)
    networkx.write_graphml(graph, inputs / "net.graphml")
    networkx.write_gml(graph, inputs / "net.gml")
    (inputs / "net.json").write_text(json.dumps(networkx.node_link_data(graph), indent=1))

    command = [binary, inputs, "--include", "all", "--effort", "exact", "--out", out, "--json"]
    results = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["results"]
    assert len(results) == 5 and len({result["cost"] for result in results}) == 1, results
    subprocess.run([binary, "verify", out], capture_output=True, check=True)
    for name in ["net.xlsx", "net.xls.xlsx"]:
        check_workbook(out / name, sheets, results[0]["cost"])
    for name in ["net.gml.graphml", "net.json.graphml"]:
        check_graphml(out / name, graph, results[0]["cost"])
    print(f"{len(results)} formats cost the same, and their outputs hold every attribute")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
