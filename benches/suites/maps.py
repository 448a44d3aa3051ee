"""Large maps: reading, joining and writing them, beside GDAL's ogr2ogr."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from bench import MEASURE, Bench, require, row, table


def grid(path: Path, side: int) -> int:
    """Writes the streets of a grid and one street apart from it, and returns their number."""
    streets = [(x, y, x + dx, y + 1 - dx) for x in range(side) for y in range(side) for dx in (0, 1)]
    streets.append((-9, -9, -9, -8))
    with path.open("w") as file:
        file.write('{"type":"FeatureCollection","features":[\n')
        for number, (x1, y1, x2, y2) in enumerate(streets):
            points = [(x1, y1), ((x1 + x2) / 2 + 0.05, (y1 + y2) / 2 + 0.05), (x2, y2)]
            line = {"type": "LineString", "coordinates": [[round(x / 1e3, 6), round(y / 1e3, 6)] for x, y in points]}
            feature = {"type": "Feature", "properties": {"name": f"Street {number}"}, "geometry": line}
            file.write((",\n" if number else "") + json.dumps(feature))
        file.write("\n]}\n")
    return len(streets)


def run(bench: Bench) -> None:
    ogr2ogr = shutil.which("ogr2ogr")
    if not ogr2ogr:
        print("The maps suite needs ogr2ogr, from GDAL.")
        return
    table("GeoJSON read and written", "lines, file MB, our s, our MB, ogr2ogr s, ogr2ogr MB")
    for side in (224, 708):
        path, copy = bench.scratch / f"{side}.geojson", bench.scratch / f"{side}.copy.geojson"
        lines = grid(path, side)
        # The street apart makes the network infeasible, so no time goes into solving.
        ours = bench.solve(path, "-k 1")
        require(ours.result["links"] == lines, "some lines were lost")
        seconds, peak, status = subprocess.check_output([sys.executable, "-S", "-c", MEASURE, ogr2ogr, copy, path]).split()
        require(int(status) == 0, "ogr2ogr failed")
        row([lines, path.stat().st_size / 1e6, ours.seconds, ours.megabytes, float(seconds), int(peak) * 1024 / 1e6])
