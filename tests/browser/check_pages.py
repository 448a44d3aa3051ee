#!/usr/bin/env python3
"""Checks the pages in headless Chromium, and saves screenshots to look at.

    pip install playwright
    tests/browser/check_pages.py target/debug/kecss-batch [SCREENSHOTS]

It uses the `chromium` on PATH, or the browser that KECSS_CHROMIUM names.
"""

import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

HOSTILE = "<script>alert(1)</script>"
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


def solve(binary, work):
    designs = work / "designs"
    designs.mkdir()
    write_grid(designs / "small.csv", 5, with_coordinates=True)
    write_grid(designs / "large.csv", 100, with_coordinates=True)
    write_grid(designs / "unplaced.csv", 12, with_coordinates=False)
    (designs / "<b>hostile.csv").write_text(f"source,target,cost\na,b,1\nb,c,1\nc,a,1\nc,{HOSTILE},2\n")
    (designs / "apart.csv").write_text(f"source,target,cost\na,b,1\nb,c,1\nc,a,1\nd,{HOSTILE},2\n")
    (designs / "broken.csv").write_text(f"source,target,cost\na,b,1\nb,c,{HOSTILE}\n")
    (work / "kecss.toml").write_text("[[override]]\nglob = 'large.csv'\neffort = 'paper'\nmode = 'ecss-full'\n")
    command = [binary, "designs", "--html", "--quiet", "--config", "kecss.toml"]
    run = subprocess.run(command, cwd=work, capture_output=True, text=True, check=False)
    assert run.returncode == 3, run.stderr
    return work / "kecss-out"


def column(page, number):
    return page.locator(f"tbody tr:visible td:nth-child({number})").all_inner_texts()


def check_index(page):
    assert column(page, 2) == ["error", "infeasible"] + ["solved"] * 4
    page.get_by_role("button", name="Nodes").click()
    assert column(page, 4) == ["4", "5", "25", "144", "10000", ""]
    page.get_by_role("button", name="Nodes").click()
    assert column(page, 4) == ["10000", "144", "25", "5", "4", ""]
    page.get_by_role("searchbox").fill("<b>")
    assert column(page, 4) == ["4"]
    page.get_by_role("link", name="<b>hostile.csv").click()
    expect(page.locator("h1")).to_contain_text("<b>hostile.csv")


def point_at(page, *nodes):
    """Moves the mouse to the middle of some nodes, given by name."""
    data = json.loads(page.locator("#data").text_content())
    places = [(x, y) for x, y, name, _ in data["nodes"] if name in nodes]
    middle = [sum(axis) / len(nodes) for axis in zip(*places, strict=True)]
    to_screen = """([x, y]) => {
        const point = new DOMPoint(x, y).matrixTransform(document.querySelector("#drawing").getScreenCTM());
        return [point.x, point.y];
    }"""
    place = page.evaluate(to_screen, middle)
    page.mouse.move(*place)
    return place


def check_hostile(page):
    expect(page.locator("#labels")).to_contain_text(HOSTILE)
    expect(page.locator("tbody")).to_contain_text(HOSTILE)
    point_at(page, HOSTILE)
    expect(page.locator("#tip")).to_contain_text(HOSTILE)
    point_at(page, "c", HOSTILE)
    expect(page.locator("#tip")).to_contain_text("copies\nPrice 2")
    page.get_by_label("Several copies").uncheck()
    expect(page.locator("#drawing path.copies")).to_be_hidden()


def check_large(page):
    expect(page.locator("#labels text")).to_have_count(0)
    for _ in range(4):
        page.mouse.dblclick(*point_at(page, "n20-70"))
    expect(page.locator("#labels")).to_contain_text("n20-70")
    point_at(page, "n21-70")
    expect(page.locator("#tip")).to_contain_text("n21-70")


def main():
    binary = Path(sys.argv[1]).resolve()
    chromium = os.environ.get("KECSS_CHROMIUM") or shutil.which("chromium") or sys.exit("no chromium on PATH")
    checks = {"index.html": check_index, "<b>hostile.csv.kecss.html": check_hostile, "large.csv.kecss.html": check_large}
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
            page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))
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
