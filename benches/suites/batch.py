"""Folders of many networks: overhead, threads, memory and reruns."""

import shutil
from pathlib import Path

import instances
from bench import Bench, require, row, table
from instances import Graph
from peers import nx
from peers.timing import timed


def copies(bench: Bench, graph: Graph, count: int) -> Path:
    folder = bench.scratch / f"{count} of {graph.name}"
    folder.mkdir()
    for number in range(count):
        shutil.copy(graph.save(bench.scratch), folder / f"{number}.dimacs")
    return folder


def against_reading(bench: Bench) -> None:
    folder = bench.corpus / "zoo" if bench.corpus else bench.scratch / "graphml"
    if not bench.corpus:
        folder.mkdir()
        nx.write_all([instances.nearest(40, seed, degree=4) for seed in range(276)], folder)
    nodes, seconds = sorted((timed(600, nx.read_all, folder) for _ in range(5)), key=lambda run: run[1])[2]
    table("A folder of GraphML with the defaults", "files, threads, read solve and write s, NetworkX only reads s")
    for threads in (1, 2):
        ours = bench.solve(folder, f"-j {threads}", repeat=5)
        require(sum(result["nodes"] for result in ours.results) == nodes, "the nodes are counted differently")
        row([len(ours.results), threads, ours.seconds, seconds])


def threads(bench: Bench) -> None:
    folder = copies(bench, instances.nearest(300), 24)
    one, two = (bench.solve(folder, f"-j {count}", repeat=3) for count in (1, 2))
    require([r["cost"] for r in one.results] == [r["cost"] for r in two.results], "the threads change a cost")
    table("24 equal designs", "one thread s, two threads s, times faster")
    row([one.seconds, two.seconds, one.seconds / two.seconds])


def many_files(bench: Bench) -> None:
    table("Many designs of 40 nodes, two threads", "files, s, peak MB, second run s, share of the first")
    for count in (1000, 10_000):
        folder = copies(bench, instances.nearest(40, seed=6), count)
        first = bench.solve(folder, "-j 2")
        second = bench.solve_again(folder, "-j 2")
        require(len(second.results) == count, "a rerun lost results")
        row([count, first.seconds, first.megabytes, second.seconds, f"{second.seconds / first.seconds:.0%}"])


def run(bench: Bench) -> None:
    against_reading(bench)
    threads(bench)
    many_files(bench)
