#!/usr/bin/env python3
"""Makes outlines.txt.gz from Natural Earth's countries at 1:50m, as the npm package world-atlas has them.

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    src/report/html/land/convert.py package/countries-50m.json

Each line is `coast` (a closed ring) or `border`, and then the steps from point to point, starting at 0 0, as
longitude and latitude in hundredths of a degree. An outline that crosses the date line runs on past 180 degrees.
"""

import gzip
import json
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

Point = tuple[int, int]
TURN = 36_000


def arcs(topology: dict[str, Any]) -> Iterator[list[Point]]:
    (wide, high), (west, south) = topology["transform"]["scale"], topology["transform"]["translate"]
    for arc in topology["arcs"]:
        xs, ys = (accumulate(axis) for axis in zip(*arc, strict=True))
        yield [(round(100 * (west + x * wide)), round(100 * (south + y * high))) for x, y in zip(xs, ys, strict=True)]


def rings(collection: dict[str, Any]) -> Iterator[list[int]]:
    for shape in collection["geometries"]:
        for polygon in shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]:
            yield from polygon


def line(kind: str, points: list[Point]) -> str:
    steps = [((x - a + TURN // 2) % TURN - TURN // 2, y - b) for (a, b), (x, y) in pairwise([(0, 0), *points])]
    around = sum(east for east, _ in steps[1:])
    if kind == "coast" and around:
        # The coast of Antarctica goes round the globe, so it is closed through the pole.
        down = -9000 - points[-1][1]
        steps += [(0, down), (-around, 0), (0, -down)]
    return " ".join([kind, *(f"{east} {north}" for east, north in steps if east or north)])


def main() -> None:
    topology = json.loads(Path(sys.argv[1]).read_text())
    points = list(arcs(topology))
    lines = []
    for ring in rings(topology["objects"]["land"]):
        coast = [point for arc in ring for point in (points[arc] if arc >= 0 else points[~arc][::-1])]
        if max(latitude for _, latitude in coast) > -8900:
            lines.append(line("coast", coast))
    uses = Counter(max(arc, ~arc) for ring in rings(topology["objects"]["countries"]) for arc in ring)
    lines += [line("border", points[arc]) for arc in sorted(uses) if uses[arc] > 1]
    Path(__file__).with_name("outlines.txt.gz").write_bytes(gzip.compress("\n".join(lines).encode(), mtime=0))


if __name__ == "__main__":
    main()
