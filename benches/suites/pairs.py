"""All pairs of many sites, priced by geometry; and large TSPLIB files against their published values."""

import random
import subprocess
import time
from pathlib import Path

import instances
from bench import Bench, require, row, table

TOURS = {"fnl4461": 182_566, "pla7397": 23_260_728, "usa13509": 19_982_859}
HELD_KARP_OF_E10K = 71_362_276.444048


def sites(bench: Bench, count: int, clusters: int = 0) -> Path:
    """Random points, or points in clusters that are far apart."""
    points: list[tuple[float, float]] = list(instances.scattered(count, 1))
    if clusters:
        rng, centres = random.Random(1), points[:clusters]
        width = instances.SIDE / 200
        points = [(rng.gauss(x, width), rng.gauss(y, width)) for x, y in rng.choices(centres, k=count)]
    path = bench.scratch / f"{'clustered' if clusters else 'random'}{count}.csv"
    path.write_text("id,x,y\n" + "".join(f"{node},{x:.1f},{y:.1f}\n" for node, (x, y) in enumerate(points)))
    return path


def against_near_neighbours(bench: Bench) -> None:
    table(
        "`--candidates all` against `nearest:10`",
        "sites, options, s, peak MB, s to verify, gap, s for nearest:10, ratio, change in cost",
    )
    cases = [(sites(bench, 20_000), options) for options in ("", "--effort paper", "-k 3")]
    cases += [(sites(bench, 20_000, clusters=40), "")]
    if bench.full:
        cases += [(sites(bench, 100_000), options) for options in ("--effort paper", "")]
    for path, options in cases:
        near = bench.solve(path, f"--coordinates plane --candidates nearest:10 {options}")
        every = bench.solve(path, f"--coordinates plane --candidates all {options}")
        start = time.perf_counter()
        subprocess.run([bench.binary, "verify", bench.out], check=True, stdout=subprocess.DEVNULL)
        checking = time.perf_counter() - start
        require(every.result["lp_bound"] <= near.result["lp_bound"] * (1 + 1e-9), f"the bound of {path.name}")
        change = f"{every.result['cost'] / near.result['cost'] - 1:+.2%}"
        figures = [every.seconds, every.megabytes, checking, f"{every.result['gap']:.2%}", near.seconds]
        row([path.stem, options, *figures, every.seconds / near.seconds, change])


def against_published_values(bench: Bench, folder: Path) -> None:
    table("TSPLIB, all pairs", "input, s, peak MB, gap, above the optimal tour")
    for name, tour in TOURS.items():
        run = bench.solve(folder / f"{name}.tsp", "")
        require(run.result["lower_bound"] <= tour, f"the bound of {name} is above a tour")
        row([name, run.seconds, run.megabytes, f"{run.result['gap']:.2%}", f"{run.result['cost'] / tour - 1:.2%}"])
    bound = bench.solve(folder / "E10k.0.tsp", "--effort paper").result["lp_bound"]
    require(HELD_KARP_OF_E10K * (1 - 1e-6) <= bound <= HELD_KARP_OF_E10K, f"the bound of E10k.0 is {bound}")
    print(f"\n`lp_bound` of E10k.0 is {bound:,.6f}, and the published Held-Karp bound {HELD_KARP_OF_E10K:,.6f}.")


def run(bench: Bench) -> None:
    against_near_neighbours(bench)
    if bench.corpus:
        against_published_values(bench, bench.corpus / "large")
