"""Runs the command as a user would, and measures the whole process."""

import json
import math
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Result = dict[str, Any]

# A child starts with its parent's peak memory on its account, so a fresh, small parent measures.
MEASURE = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""


@dataclass
class Run:
    seconds: float
    megabytes: float
    results: list[Result]

    @property
    def result(self) -> Result:
        (only,) = self.results
        return only


@dataclass
class Bench:
    binary: Path
    scratch: Path
    home: Path
    corpus: Path | None
    designs: Path | None
    full: bool

    @property
    def out(self) -> Path:
        return self.scratch / "out"

    def solve(self, path: Path, options: str, repeat: int = 1) -> Run:
        """The median run into an empty folder, on one thread unless `options` has -j."""
        runs = []
        for _ in range(repeat):
            shutil.rmtree(self.out, ignore_errors=True)
            runs.append(self.solve_again(path, options))
        subprocess.run([self.binary, "verify", self.out], check=True, stdout=subprocess.DEVNULL)
        return sorted(runs, key=lambda run: run.seconds)[repeat // 2]

    def solve_again(self, path: Path, options: str) -> Run:
        """One run into the output folder as it stands."""
        threads = [] if "-j" in options.split() else ["-j", "1"]
        command = [str(self.binary), str(path), "-q", "-o", str(self.out), *threads, *options.split()]
        done = subprocess.run(
            [sys.executable, "-S", "-c", MEASURE, *command], capture_output=True, text=True, check=True
        )
        seconds, peak, status = done.stdout.split()[-3:]
        require(status in ("0", "1"), f"{' '.join(command)} failed: {done.stderr}")
        megabytes = int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6
        summary = json.loads((self.out / "kecss-summary.json").read_text())
        return Run(float(seconds), megabytes, summary["results"])

    def engine_share(self, path: Path, mode: str, k: int, repeat: int) -> float:
        """The median share of time inside the LP engine at `--effort paper`, in runs of the library."""
        command = [str(self.binary.parent / "examples" / "engine_share"), str(path), mode, str(k)]
        return statistics.median(float(subprocess.check_output(command)) for _ in range(repeat))

    def record(self, name: str) -> Result:
        """The whole result of one input of the last run."""
        record: Result = json.loads((self.out / f"{name}.kecss.json").read_text())
        return record


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        sys.exit(f"wrong answer: {otherwise}")


def agree(ours: float, theirs: float, what: str) -> None:
    require(math.isclose(ours, theirs, rel_tol=1e-6), f"{what}: {ours} against {theirs}")


def geometric_mean(ratios: Sequence[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.1f}" if ratios else "none"


def table(title: str, header: str) -> None:
    """Starts a table. Its rows follow as they are measured."""
    columns = header.split(", ")
    print(f"\n### {title}\n")
    row(columns)
    row(["---"] * len(columns))


def row(cells: Iterable[object]) -> None:
    def text(cell: object) -> str:
        if not isinstance(cell, float):
            return str(cell)
        return f"{cell:.3g}" if cell < 100 else f"{cell:,.0f}"

    print(f"| {' | '.join(map(text, cells))} |", flush=True)
