#!/usr/bin/env python3
"""Checks the pages in headless Chromium, and saves screenshots to look at.

    pip install playwright
    tests/browser/check_pages.py target/debug/kecss-batch [SCREENSHOTS]

It uses the `chromium` on PATH, or the browser that KECSS_CHROMIUM names.
"""

import csv
import json
import math
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import unquote, urlparse

from playwright.sync_api import expect, sync_playwright

HOSTILE = "<script>alert(1)</script>"
FORMULA = '=HYPERLINK("x")'
LOCAL = ("file:", "blob:")
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def write_grid(path, side, with_coordinates):
    """A jittered grid with some diagonals, and with its lengths as costs."""
    rng = random.Random(side)
    cells = [(i, j) for i in range(side) for j in range(side)]
    place = {(i, j): (1.6 * (i + rng.random() * 0.7), j + rng.random() * 0.7) for i, j in cells}
    rows = ["source,target,cost"]
    for i, j in cells:
        for other in [(i + 1, j), (i, j + 1), (i + 1, j + 1)][: rng.choice([2, 3])]:
            if other in place:
                length = math.dist(place[i, j], place[other])
                rows.append(f"n{i}-{j},n{other[0]}-{other[1]},{length:.2f}")
    path.write_text("\n".join(rows) + "\n")
    if with_coordinates:
        rows = ["id,x,y", *(f"n{i}-{j},{x:.3f},{y:.3f}" for (i, j), (x, y) in place.items())]
        path.with_suffix(".nodes.csv").write_text("\n".join(rows) + "\n")


def write_world(path):
    """A ring round the globe. Its step from w11 to w0 crosses the date line."""
    path.write_text("source,target\n" + "".join(f"w{i},w{(i + 1) % 12}\n" for i in range(12)))
    places = "".join(f"w{i},{30 * i - 165},{50 - 70 * (i % 2)}\n" for i in range(12))
    path.with_suffix(".nodes.csv").write_text("id,lon,lat\n" + places)


def write_ducts(path):
    """Two rings that share a hub, and a spur over an optional node. Two links of one ring share a duct."""
    links = ["hub,a,1,north", "a,b,1,", "b,hub,1,north", "hub,c,1,", "c,d,1000,", "d,e,2000,", "e,hub,1,"]
    path.write_text("\n".join(["source,target,cost,srlg", *links, "e,via,1,", "via,end,1,"]) + "\n")
    nodes = ["hub,0,0,3", "a,-2,1,2", "b,-2,-1,2", "c,1,1,2", "d,2,0,2", "e,1,-1,2", "via,2,-2,0", "end,3,-2,1"]
    path.with_suffix(".nodes.csv").write_text("\n".join(["id,x,y,tier", *nodes]) + "\n")


def write_map(path):
    """A ring whose first line bends through the north and whose last line ends 0.56 m short, and a spur 5.6 m short."""
    lines = [[[0, 0], [0, 1], [2, 1], [2, 0]], [[2, 0], [1, -1]], [[1, -1], [0, -0.000005]], [[3, 0], [2.00005, 0]]]
    shapes = [{"type": "LineString", "coordinates": line} for line in lines]
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


CONFIG = """
override = [
    { glob = "large.csv", effort = "paper", mode = "ecss-full" },
    { glob = "small.csv", curve = 4, availability = "0.999" },
    { glob = "world.csv", mode = "ecss-full", cost = "distance" },
    { glob = "spur.csv", mode = "ecss-full" },
    { glob = "hub.csv", mode = "ecss-full", require = "tier=3:2,2:2,*:0", failures = "nodes" },
    { glob = "map.geojson", audit = true },
    { glob = "ducts.csv", audit = true, require = "tier", failures = "groups" },
]
"""


def solve(binary, work):
    designs = work / "designs"
    designs.mkdir()
    write_grid(designs / "small.csv", 5, with_coordinates=True)
    write_grid(designs / "large.csv", 50, with_coordinates=True)
    write_grid(designs / "unplaced.csv", 12, with_coordinates=False)
    write_world(designs / "world.csv")
    write_ducts(designs / "ducts.csv")
    write_ducts(designs / "hub.csv")
    write_map(designs / "map.geojson")
    triangle = "source,target,cost\na,b,1\nb,c,1\nc,a,1\n"
    quoted = FORMULA.replace('"', '""')
    (designs / "<b>hostile.csv").write_text(f'{triangle}c,{HOSTILE},2\na,"{quoted}",1500\n')
    (designs / "spur.csv").write_text(f"{triangle}c,{HOSTILE},2\n")
    (designs / "broken.csv").write_text(f"source,target,cost\na,b,1\nb,c,{HOSTILE}\n")
    (work / "kecss.toml").write_text(CONFIG)
    command = [binary, "designs", "--include", "geojson", "--html", "--quiet", "--config", "kecss.toml"]
    run = subprocess.run(command, cwd=work, capture_output=True, text=True, check=False)
    assert run.returncode == 3, run.stderr
    return work / "kecss-out"


def result_of(page):
    return json.loads(Path(unquote(urlparse(page.url).path)).with_suffix(".json").read_text())


def column(page, number):
    return page.locator(f"tbody tr:visible td:nth-child({number})").all_inner_texts()


def check_index(page):
    assert column(page, 2) == ["error", "infeasible", "infeasible", "exposed", "exposed"] + ["solved"] * 5
    page.get_by_role("button", name="Nodes").click()
    assert column(page, 4) == ["4", "5", "5", "8", "8", "12", "25", "144", "2,500", ""]
    page.get_by_role("button", name="Nodes").click()
    assert column(page, 4) == ["2,500", "144", "25", "12", "8", "8", "5", "5", "4", ""]
    page.get_by_role("searchbox").fill("<b>")
    assert column(page, 4) == ["5"]
    page.get_by_role("link", name="<b>hostile.csv").click()
    expect(page.locator("h1")).to_contain_text("<b>hostile.csv")


def point_at(page, *nodes):
    """Moves the mouse to the middle of some nodes, given by name."""
    data = json.loads(page.locator("#data").text_content())
    places = [(x, y) for x, y, name, *_ in data["nodes"] if name in nodes]
    middle = [sum(axis) / len(nodes) for axis in zip(*places, strict=True)]
    to_screen = """([x, y]) => {
        const point = new DOMPoint(x, y).matrixTransform(document.querySelector("#drawing").getScreenCTM());
        return [point.x, point.y];
    }"""
    page.locator(".stage").scroll_into_view_if_needed()
    place = page.evaluate(to_screen, middle)
    page.mouse.move(*place)
    return place


def check_hostile(page):
    expect(page.locator("#labels")).to_contain_text(HOSTILE)
    expect(page.locator("#links")).to_contain_text(HOSTILE)
    point_at(page, HOSTILE)
    expect(page.locator("#tip")).to_contain_text(HOSTILE)
    point_at(page, "c", HOSTILE)
    expect(page.locator("#tip")).to_contain_text("copies\nPrice 2")
    page.get_by_label("Several copies").uncheck()
    expect(page.locator("#drawing path.copies")).to_be_hidden()

    with page.expect_download() as saved:
        page.get_by_role("button", name="Save as CSV").click()
    assert saved.value.suggested_filename.endswith("hostile.csv.links-to-build.csv")
    rows = list(csv.DictReader(saved.value.path().read_text(encoding="utf-8-sig").splitlines()))
    assert [(row["target"], row["cost"]) for row in rows[:2]] == [(f"'{FORMULA}", "3000"), (HOSTILE, "4")]
    assert sum(float(row["cost"]) for row in rows) == result_of(page)["cost"]
    page.locator("#links").get_by_role("button", name="Price").click()
    assert page.locator("#links tbody td:nth-child(4)").all_inner_texts()[-2:] == ["2", "1,500"]


def click(page, *nodes):
    page.mouse.click(*point_at(page, *nodes))


def marked(page, name):
    """The number of dots or lines in one of the drawing's paths."""
    return page.locator(name).get_attribute("d").count("M")


def check_failing(page):
    effect = page.locator("#effect")
    expect(page.locator("h1")).to_contain_text("exposed")
    expect(page.locator("body")).to_contain_text(result_of(page)["message"][1:])
    expect(page.locator("#advice")).to_contain_text("without --audit")
    page.locator("#advice button").click()
    expect(effect).to_contain_text(f". {result_of(page)['worst_failure']['cut_off']} required nodes cut off")
    page.get_by_role("button", name="Repair all").click()
    click(page, "hub", "c")
    expect(effect).to_contain_text("No required node is cut off. The way round has 3 links, at a cost of 3,001.")
    assert marked(page, "#way-round") == 3
    click(page, "d", "e")
    expect(effect).to_contain_text("2 required nodes cut off: c, d.")
    assert (marked(page, "#failed"), marked(page, "#cut-off")) == (2, 2)
    click(page, "hub", "c")
    expect(effect).to_contain_text("Failed: link d – e. No required node")
    page.get_by_role("button", name="Repair all").click()
    assert marked(page, "#failed") == 0
    click(page, "e")
    expect(effect).to_have_text("Failed: node e. 1 required node cut off: end.")
    click(page, "e")
    page.get_by_role("button", name="north").click()
    expect(effect).to_have_text("Failed: group north. 2 required nodes cut off: a, b.")

    # A drag fails nothing.
    x, y = point_at(page, "d")
    page.mouse.down()
    page.mouse.move(x + 30, y)
    page.mouse.up()
    expect(effect).to_contain_text("Failed: group north. 2")

    # The script and the library count alike.
    failures, buttons = result_of(page)["single_failures"], page.locator("#failures tbody button").all()
    assert {failure["kind"] for failure in failures} == {"route", "node", "group"}
    for failure, button in zip(failures, buttons, strict=True):
        button.click()
        expect(effect).to_contain_text(f". {failure['cut_off']} required node")
    for tier in ["Optional (1)", "Must be connected (1)", "Must survive 1 failure (5)", "Must survive 2 failures (1)"]:
        expect(page.get_by_label(tier)).to_be_checked()


def check_proof(page):
    page.get_by_role("button", name="Repair all").click()
    page.locator("#proof button").click()
    expect(page.locator("#effect")).to_contain_text(f"1 node cut off: {HOSTILE}.")


def check_site_proof(page):
    expect(page.locator("#proof")).to_contain_text("losing node hub disconnects")
    expect(page.locator("#effect")).to_have_text("Failed: node hub. 2 required nodes cut off: a, b.")
    assert marked(page, "#pair") == 2


def check_curve(page):
    costs = [point["cost"] for point in result_of(page)["curve"]]
    heights = [bar.evaluate("bar => bar.getTotalLength()") for bar in page.locator("#curve .gap").all()]
    for cost, height in zip(costs, heights, strict=True):
        assert math.isclose(height / heights[-1], cost / costs[-1], abs_tol=1e-3)
    expect(page.locator(".figures")).to_contain_text("Downtime a year")


def check_world(page):
    width = json.loads(page.locator("#data").text_content())["size"][0]
    steps = re.findall(r"l(-?\d+)", page.locator("#drawing path.selected").get_attribute("d"))
    assert len(steps) == 13 and all(abs(int(step)) < width / 12 for step in steps), steps
    # w6 is in Bohemia, and w5 in the Atlantic.
    nodes = {name: [x, y] for x, y, name, *_ in json.loads(page.locator("#data").text_content())["nodes"]}
    on_land = "(coast, [x, y]) => coast.isPointInFill(new DOMPoint(x, y))"
    assert [page.locator("path.coast").evaluate(on_land, nodes[name]) for name in ["w6", "w5"]] == [True, False]
    page.locator("#detour button").click()
    expect(page.locator("#effect")).to_contain_text("The way round has 11 links")


def check_map(page):
    expect(page.get_by_label("Joins (1)")).to_be_checked()
    expect(page.get_by_label("Near misses (1)")).to_be_checked()
    assert (marked(page, "#drawing .join"), marked(page, "#drawing .miss")) == (1, 1)
    assert column(page, 3)[-2:] == ["5.56", "0.556"]
    expect(page.locator("#joins")).to_contain_text("--snap 5.6")
    # The bent line is the top of the drawing, and no node is there.
    box = page.locator("#drawing .existing").evaluate("path => path.getBoundingClientRect().toJSON()")
    page.mouse.click(box["x"] + box["width"] / 3, box["y"])
    expect(page.locator("#effect")).to_contain_text("The way round has 2 links")
    assert page.locator("#failed").evaluate("path => path.getBBox().height") > 50_000


def check_large(page):
    expect(page.locator("#labels text")).to_have_count(0)
    for _ in range(3):
        page.mouse.dblclick(*point_at(page, "n20-30"))
    expect(page.locator("#labels")).to_contain_text("n20-30")
    point_at(page, "n21-30")
    expect(page.locator("#tip")).to_contain_text("n21-30")


def main():
    binary = Path(sys.argv[1]).resolve()
    chromium = os.environ.get("KECSS_CHROMIUM") or shutil.which("chromium") or sys.exit("no chromium on PATH")
    checks = {
        "index.html": check_index,
        "<b>hostile.csv.kecss.html": check_hostile,
        "ducts.csv.kecss.html": check_failing,
        "hub.csv.kecss.html": check_site_proof,
        "large.csv.kecss.html": check_large,
        "map.geojson.kecss.html": check_map,
        "small.csv.kecss.html": check_curve,
        "spur.csv.kecss.html": check_proof,
        "world.csv.kecss.html": check_world,
    }
    problems = []
    with tempfile.TemporaryDirectory() as work, sync_playwright() as playwright:
        out = solve(binary, Path(work))
        screenshots = Path(sys.argv[2] if len(sys.argv) > 2 else work)
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        for scheme in ["light", "dark"]:
            page = browser.new_page(color_scheme=scheme, viewport={"width": 1200, "height": 1000})
            page.on("console", lambda message: problems.append(message.text))
            page.on("pageerror", lambda error: problems.append(str(error)))
            page.on("dialog", lambda dialog: (problems.append("a dialog opened"), dialog.dismiss()))
            page.on("request", lambda request: request.url.startswith(LOCAL) or problems.append(request.url))
            for path in sorted(out.glob("*.html")):
                page.goto(path.as_uri())
                page.screenshot(path=screenshots / f"{path.name.split('.')[0].removeprefix('<b>')}-{scheme}.png")
                if path.name in checks:
                    checks[path.name](page)
        assert all((out / name).exists() for name in checks)
    assert not problems, problems
    print("pages: ok")


if __name__ == "__main__":
    main()
