"""Requirements, node failures and shared risks: quality on the corpus, and time against links only."""

import csv
import statistics
from pathlib import Path

import instances
from bench import Bench, require, row, table

# A file, its options, the best known cost, and whether that is proven.
Known = tuple[Path, str, float, bool]


def known(corpus: Path) -> dict[str, list[Known]]:
    def rows(name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((corpus / name).read_text().splitlines(), delimiter="\t"))

    solved = [it for it in rows("failures.tsv") if it["best"] != "infeasible"]
    failures = [(corpus / it["file"], it["options"], float(it["best"]), it["proven"] == "yes") for it in solved]
    trees = [(corpus / it["file"], "--require terminals -k 1", float(it["optimum"]), True) for it in rows("steiner.tsv")]
    return {
        "failures, proven": [case for case in failures if case[3]],
        "failures, open": [case for case in failures if not case[3]],
        "Steiner trees": trees,
    }


def quality(bench: Bench, corpus: Path) -> None:
    table("Against the best known", "inputs, cases, refine mean, refine worst, exact proves in 60 s, slowest proof s")
    for name, cases in known(corpus).items():
        shares, proofs = [], []
        for path, options, best, is_proven in cases:
            refined = bench.solve(path, f"--mode ecss-full {options}").result
            exact = bench.solve(path, f"--mode ecss-full {options} --effort exact")
            require(exact.result["lower_bound"] <= best, f"{path} {options} has a bound above a design")
            require(not is_proven or exact.result["cost"] >= best, f"{path} {options} is below its optimum")
            shares.append(refined["cost"] / best - 1 if best else refined["cost"])
            proofs += [exact.seconds] if exact.result["optimal"] else []
        row([name, len(cases), f"{statistics.mean(shares):+.2%}", f"{max(shares):+.2%}", len(proofs), max(proofs)])


def run(bench: Bench) -> None:
    cases = [(instances.nearest(10_000).save(bench.scratch), "", "--failures nodes")]
    if bench.corpus:
        quality(bench, bench.corpus)
        world = bench.corpus / "large" / "world.csv"
        cases.append((world, "--mode ecss-full --partial", "--require type=city:2,landing:1,*:0"))
    table("Against links only, for every node", "input, options, s, times as long, gap, change in cost")
    for path, common, options in cases:
        plain, asked = bench.solve(path, common), bench.solve(path, f"{common} {options}")
        change = asked.result["cost"] / plain.result["cost"] - 1
        ratio = asked.seconds / plain.seconds
        row([path.name, f"`{options}`", asked.seconds, ratio, f"{asked.result['gap']:.2%}", f"{change:+.1%}"])
