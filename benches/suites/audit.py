"""Audits, availability and the cost curve."""

import csv
from pathlib import Path

import instances
from bench import Bench, require, row, table
from peers import nx
from peers.timing import timed


def against_networkx(bench: Bench) -> None:
    folder = bench.corpus / "zoo" if bench.corpus else bench.scratch / "graphml"
    if not bench.corpus:
        folder.mkdir()
        nx.write_all([instances.nearest(40, seed, degree=2) for seed in range(276)], folder)
    ours = bench.solve(folder, "--audit", repeat=5)
    for result in ours.results:
        failures = bench.record(result["input"])["single_failures"]
        nodes = {it["node"] for it in failures if it["kind"] == "node"}
        routes = {frozenset((it["source"], it["target"])) for it in failures if it["kind"] == "route"}
        require((nodes, routes) == nx.weak_points(folder / result["input"]), f"the exposure of {result['input']}")
        require(result["exposure"] == {"routes": len(routes), "nodes": len(nodes), "groups": 0}, result["input"])
    seconds = sorted(timed(600, nx.read_all, folder)[1] for _ in range(5))[2]
    table("An audit of a folder of GraphML", "files, audit s, NetworkX only reads s, ratio")
    row([len(ours.results), ours.seconds, seconds, ours.seconds / seconds])


def against_solving(bench: Bench) -> None:
    audit = bench.solve(instances.nearest(100_000).save(bench.scratch), "--audit", repeat=3)
    solve = bench.solve(instances.nearest(10_000).save(bench.scratch), "")
    table("An audit of nearest 100,000", "audit s, peak MB, solving nearest 10000 s, ratio")
    row([audit.seconds, audit.megabytes, solve.seconds, audit.seconds / solve.seconds])


def known_probabilities(bench: Bench, corpus: Path) -> None:
    widths, times = [], []
    with (corpus / "availability.tsv").open() as rows:
        for known in csv.DictReader(rows, delimiter="\t"):
            run = bench.solve(corpus / known["file"], f"--audit --availability {known['link_availability']}")
            interval, exact = run.result["probability_disconnected"], float(known["probability_disconnected"])
            require(interval["low"] <= exact <= interval["high"], f"the availability of {known['file']}")
            widths.append((interval["high"] - interval["low"]) / exact)
            times.append(run.seconds)
    table("Probabilities that Graphillion computed", "cases, widest interval / probability, longest s")
    row([len(widths), max(widths), max(times)])


def large_probabilities(bench: Bench) -> None:
    paths = [instances.nearest(size).save(bench.scratch) for size in (1000, 100_000)]
    cases = [(path, "--audit") for path in paths] + [(paths[0], "--mode ecss-full")]
    if bench.corpus:
        networks = [bench.corpus / "large" / f"{name}.csv" for name in ("Net6", "world", "case9241pegase")]
        cases += [(path, options) for path in networks for options in ("--audit", "--mode ecsm")]
    table("Availability 0.999 on large networks", "input, options, low, high, width / high, s without, s with")
    for path, options in cases:
        without, run = (bench.solve(path, f"{options} {more}") for more in ("", "--availability 0.999"))
        low, high = (run.result["probability_disconnected"][end] for end in ("low", "high"))
        row([path.stem, f"`{options}`", f"{low:.6g}", f"{high:.6g}", 1 - low / high, without.seconds, run.seconds])


def curves(bench: Bench) -> None:
    table("`--curve 6` against six runs", "input, mode, curve s, six runs s, ratio")
    for graph in (instances.nearest(40), instances.nearest(1000)):
        path = graph.save(bench.scratch)
        for mode in ("ecsm", "ecss-full"):
            runs = [bench.solve(path, f"--mode {mode} -k {k}") for k in range(1, 7)]
            curve = bench.solve(path, f"--mode {mode} --curve 6")
            for point, run in zip(curve.result["curve"], runs, strict=True):
                bounds = max(point["lower_bound"], run.result["lower_bound"])
                require(bounds <= min(point["cost"], run.result["cost"]) * (1 + 1e-9), f"the curve of {graph.name}")
            seconds = sum(run.seconds for run in runs)
            row([graph.name, f"`{mode}`", curve.seconds, seconds, curve.seconds / seconds])


def run(bench: Bench) -> None:
    against_networkx(bench)
    against_solving(bench)
    if bench.corpus:
        known_probabilities(bench, bench.corpus)
    large_probabilities(bench)
    curves(bench)
