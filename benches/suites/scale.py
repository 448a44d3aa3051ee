"""Time and memory against size and against k."""

from pathlib import Path

import instances
from bench import Bench, row, table
from matplotlib import rc_context
from matplotlib.figure import Figure

SIZES = [100, 300, 1000, 3000, 10_000]
SETTINGS = ["--mode ecsm -k 2", "--mode ecsm -k 4", "--mode ecss -k 4", "--mode ecss-full -k 3"]
Curves = dict[tuple[str, str], dict[int, float]]


def against_size(bench: Bench) -> Curves:
    paths = {size: instances.nearest(size).save(bench.scratch) for size in SIZES}
    table(
        "Seconds on `nearest`",
        "options, paper 1000, refine 1000, paper 10000, refine 10000, refine / paper, 10000 / 1000, gap",
    )
    curves: Curves = {}
    for setting in SETTINGS:
        for effort in ("paper", "refine"):
            runs = {size: bench.solve(path, f"{setting} --effort {effort}", repeat=3) for size, path in paths.items()}
            curves[setting, effort] = {size: run.seconds for size, run in runs.items()}
        paper, refine = curves[setting, "paper"], curves[setting, "refine"]
        largest = runs[10_000].result
        gap = (
            f"{largest['gap']:.2%}" if largest["connectivity"] >= largest["k"] else f"reaches {largest['connectivity']}"
        )
        ratios = [refine[10_000] / paper[10_000], refine[10_000] / refine[1000]]
        row([f"`{setting}`", paper[1000], refine[1000], paper[10_000], refine[10_000], *ratios, gap])
    return curves


def against_k(bench: Bench) -> None:
    table("`ecsm` against k", "input, effort, s at k = 4, s at k = 1000, ratio")
    for graph in (instances.nearest(1000), instances.nearest(10_000), instances.tsplib(bench, "pr1002")):
        for effort in ("paper", "refine"):
            low, high = (
                bench.solve(graph.save(bench.scratch), f"-k {k} --effort {effort}", 3).seconds for k in (4, 1000)
            )
            row([graph.name, effort, low, high, high / low])


def largest_inputs(bench: Bench, curves: Curves) -> None:
    table("The largest inputs, `ecsm`, k = 2", "input, links, effort, s, peak MB")
    dense = instances.tsplib(bench, "pr2392")
    cases = [(dense, "paper"), (dense, "refine")]
    if bench.full:
        cases += [(instances.nearest(size), "paper") for size in (30_000, 100_000)]
    for graph, effort in cases:
        run = bench.solve(graph.save(bench.scratch), f"--effort {effort}")
        row([graph.name, f"{len(graph.edges):,}", effort, run.seconds, run.megabytes])
        if graph is not dense:
            curves[SETTINGS[0], effort][graph.nodes] = run.seconds


def plot(curves: Curves, path: Path) -> None:
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.add_subplot(
        xscale="log", yscale="log", xlabel="nodes, each linked to its 10 nearest", ylabel="seconds, one thread"
    )
    for (setting, effort), curve in curves.items():
        style = "o-" if effort == "paper" else "s--"
        label = f"{setting.removeprefix('--mode ')}, {effort}"
        axes.plot(
            list(curve), list(curve.values()), style, color=f"C{SETTINGS.index(setting)}", markersize=4, label=label
        )
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def run(bench: Bench) -> None:
    curves = against_size(bench)
    against_k(bench)
    largest_inputs(bench, curves)
    plot(curves, bench.home / "time-against-size.svg")
    print(f"\nThe plot is {bench.home / 'time-against-size.svg'}.")
