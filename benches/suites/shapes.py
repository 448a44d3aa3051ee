"""Large and awkward networks, against a build of the first release; and one network on two threads."""

import dataclasses
import subprocess
from pathlib import Path

import instances
from bench import Bench, agree, require, row, table

FIRST_RELEASE = "995a2a3"


def first_release(bench: Bench) -> Bench:
    source = bench.home / FIRST_RELEASE
    binary = source / "target" / "release" / "kecss-batch"
    if not binary.exists():
        source.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=Path(__file__).parents[2])
        subprocess.run(["tar", "x"], input=archive, cwd=source, check=True)
        subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", "target"], cwd=source, check=True)
    return dataclasses.replace(bench, binary=binary)


def against_the_release(bench: Bench) -> None:
    shapes = [make(size) for make in (instances.ladder, instances.grid, instances.rings) for size in (6000, 10_000)]
    cases = [(graph.save(bench.scratch), "") for graph in [*shapes, instances.nearest(10_000)]]
    cases += [(instances.nearest(10_000).save(bench.scratch), "-k 3")]
    sizes = [30_000, 100_000] if bench.full else [30_000]
    cases += [(instances.nearest(size).save(bench.scratch), "--effort paper") for size in sizes]
    if bench.corpus:
        cases += [(bench.corpus / "large" / f"{name}.csv", "-k 3") for name in ("Net6", "world", "case9241pegase")]
    earlier = first_release(bench)
    table("Against version 0.1.0", "input, options, s, peak MB, gap, its s, its gap, times faster, change in cost")
    for path, options in cases:
        old, new = earlier.solve(path, options), bench.solve(path, options)
        agree(new.result["lp_bound"], old.result["lp_bound"], path.name)
        gaps = [f"{run.result['gap']:.2%}" for run in (new, old)]
        change = f"{new.result['cost'] / old.result['cost'] - 1:+.2%}"
        speed = old.seconds / new.seconds
        row([path.stem, options, new.seconds, new.megabytes, gaps[0], old.seconds, gaps[1], speed, change])


def along_a_ladder(bench: Bench) -> None:
    table("A ladder against its length", "nodes, s, peak MB, result MB")
    for size in (1000, 2000, 10_000, 20_000, 100_000):
        path = instances.ladder(size).save(bench.scratch)
        run = bench.solve(path, "", repeat=3)
        row([f"{size:,}", run.seconds, run.megabytes, (bench.out / f"{path.name}.kecss.json").stat().st_size / 1e6])


def on_two_threads(bench: Bench) -> None:
    table("One network on two threads", "input, s on one, s on two, times faster")
    path, seconds, written = instances.nearest(10_000).save(bench.scratch), [], set()
    for threads in (1, 2):
        seconds.append(bench.solve(path, f"-j {threads}", repeat=3).seconds)
        written.add((bench.out / path.name).read_bytes())
    require(len(written) == 1, "the design depends on the number of threads")
    row([path.stem, *seconds, seconds[0] / seconds[1]])


def run(bench: Bench) -> None:
    against_the_release(bench)
    along_a_ladder(bench)
    on_two_threads(bench)
