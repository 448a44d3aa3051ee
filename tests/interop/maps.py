#!/usr/bin/env python3
"""Checks that maps which GDAL writes are read, and that GDAL, NetworkX and openpyxl open ours.

maps.py BINARY
"""

import csv
import json
import math
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import networkx
import openpyxl

EXAMPLE = Path(__file__).parents[2] / "examples/maps/azores.geojson"
LINES = ["-where", "cost IS NOT NULL"]
CONVERSIONS = {
    "utm.geojson": ["-t_srs", "EPSG:32626"],
    "net.kml": ["-f", "KML"],
    "net.kmz": ["-f", "LIBKML"],
    "net.gpkg": ["-t_srs", "EPSG:5015"],
    "net.shp": ["-t_srs", "EPSG:32626", *LINES],
    "mercator.shp": ["-t_srs", "EPSG:3857", *LINES],
    "wkt.csv": ["-lco", "GEOMETRY=AS_WKT"],
}


def solve(binary, *arguments, status=0):
    run = subprocess.run([binary, *arguments, "--json"], capture_output=True, check=False)
    assert run.returncode == status, run.stderr
    return {result["input"]: result for result in json.loads(run.stdout)["results"]}


def with_gdal(path):
    subprocess.run(["ogrinfo", "-ro", "-al", "-so", path], capture_output=True, check=True)
    run = subprocess.run(["ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path], capture_output=True, check=True)
    return [feature["properties"] for feature in json.loads(run.stdout)["features"]]


def opened(path):
    """The attributes of the links and nodes of a file, as another tool sees them."""
    if path.suffix == ".geojson":
        return with_gdal(path)
    if path.suffix == ".graphml":
        graph = networkx.read_graphml(path)
        return [data for *_, data in [*graph.edges(data=True), *graph.nodes(data=True)]]
    if path.suffix == ".xlsx":
        sheets = [list(sheet.values) for sheet in openpyxl.load_workbook(path)]
        return [dict(zip(rows[0], row, strict=True)) for rows in sheets for row in rows[1:]]
    tables = [path, path.with_suffix(".nodes.csv")]
    return [row for table in tables for row in csv.DictReader(table.read_text().splitlines())]


def main(binary, folder):
    maps, out = folder / "maps", folder / "out"
    maps.mkdir()
    shutil.copy(EXAMPLE, maps)
    for name, options in CONVERSIONS.items():
        subprocess.run(["ogr2ogr", "-nln", "net", *options, maps / name, EXAMPLE], check=True, capture_output=True)
    with zipfile.ZipFile(folder / "net.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for extension in ["shp", "shx", "dbf", "prj"]:
            archive.write(maps / f"net.{extension}", f"data/net.{extension}")

    assert list(solve(binary, maps, "--out", folder / "plain")) == ["wkt.csv"]
    command = [maps, folder / "net.zip", "--include", "all", "--effort", "exact", "--out", out]
    results = solve(binary, *command, "--export", "geojson,graphml,xlsx,csv")
    assert len(results) == len(CONVERSIONS) + 2, list(results)
    subprocess.run([binary, "verify", "--quiet", out], check=True)
    expected = results[EXAMPLE.name]
    original = with_gdal(EXAMPLE)
    for name, result in results.items():
        outputs = [out / f"{name}.{extension}" for extension in ["geojson", "graphml", "xlsx", "csv"]]
        again = solve(binary, *{*outputs, out / result["output"]}, "--effort", "exact", "--out", folder / "again")
        for other in [result, *again.values()]:
            for field in ["nodes", "links", "existing_links", "total_cost", "cost"]:
                assert other[field] == expected[field], (other["input"], field, other[field])
        for path in outputs:
            rows = opened(path)
            costs = sorted(float(row["cost"]) for row in rows if row.get("cost"))
            assert costs == sorted(row["cost"] for row in original if row.get("cost")), path
            selected = [row for row in rows if str(row.get("kecss_selected")).lower() == "true"]
            assert len(selected) == expected["selected_links"], path
            names = {row.get("name") or row.get("Name") for row in rows}
            assert ".shp" in name or ".zip" in name or {row.get("name") for row in original} <= names, path

    by_distance = solve(binary, *command, "--cost", "distance")
    for result in by_distance.values():
        assert math.isclose(result["total_cost"], by_distance[EXAMPLE.name]["total_cost"], rel_tol=1e-6), result
    assert not (out / "net.kml.xlsx").exists(), "an export outlived its option"
    for name in ["net.kmz", "net.gpkg", "net.shp"]:
        (maps / name).write_bytes((maps / name).read_bytes()[:400])
    (maps / "mercator.prj").write_text('LOCAL_CS["Site grid"]')
    damaged = solve(binary, *command, "--cost", "distance", status=3)
    for name, cause in [("net.kmz", "damaged"), ("net.gpkg", "damaged"), ("net.shp", "feature"), ("mercator.shp", "Site grid")]:
        assert cause in damaged[name]["message"] and not (out / f"{name}.geojson").exists(), damaged[name]
    print(f"{len(results)} maps and their exports give the same design, and other tools open them")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
