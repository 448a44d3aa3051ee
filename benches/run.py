#!/usr/bin/env python3
"""Benchmarks kecss-batch against its peers, and checks every answer that it times.

Builds the release binary, installs the peers under target/bench, and prints Markdown tables.
"""

import argparse
import importlib
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from bench import Bench

HERE = Path(__file__).resolve().parent
HOME = HERE.parent / "target" / "bench"
SUITES = [
    *("paper", "quality", "exact", "unsolved", "augmentation", "package"),
    *("scale", "shapes", "pairs", "batch", "audit", "maps", "protection"),
]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}; default: all")
    parser.add_argument("--corpus", type=Path, help="a folder with optima.tsv, designs/, tsplib/ and zoo/")
    parser.add_argument("--designs", type=Path, help="a folder of your own designs, to add to the inputs")
    parser.add_argument("--full", action="store_true", help="add the cases that take a peer many minutes")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()}")
    return options


def enter_environment() -> None:
    """Starts again in a virtual environment that has the peers, each held to one thread."""
    venv = HOME / "venv"
    if Path(sys.prefix).resolve() == venv.resolve():
        return
    python = str(venv / "bin" / "python")
    subprocess.run([sys.executable, "-m", "venv", str(venv)], check=True)
    subprocess.run([python, "-m", "pip", "install", "-qr", str(HERE / "requirements.txt")], check=True)
    os.execve(python, [python, *sys.argv], {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})


def build() -> Path:
    target = HERE.parent / "target"
    command = [
        "cargo",
        "build",
        "--release",
        "--locked",
        "--bins",
        "--example",
        "engine_share",
        "--target-dir",
        str(target),
    ]
    subprocess.run(command, cwd=HERE.parent, check=True)
    return target / "release" / "kecss-batch"


def main() -> None:
    options = arguments()
    enter_environment()
    binary = build()
    print(f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores\n")
    for name in options.suites or SUITES:
        with tempfile.TemporaryDirectory(dir=HOME) as scratch:
            bench = Bench(binary, Path(scratch), HOME, options.corpus, options.designs, options.full)
            importlib.import_module(f"suites.{name}").run(bench)


if __name__ == "__main__":
    main()
