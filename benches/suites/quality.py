"""How far `refine` is from the optimum."""

import statistics

import instances
from bench import Bench, require, row, table
from instances import Case


def excess(bench: Bench, case: Case) -> float:
    """By what share `refine` costs more than the best known, or than the bound that `exact` proves."""
    path = case.graph.save(bench.scratch)
    cost: float = bench.solve(path, case.options).result["cost"]
    require(cost <= case.networkx * (1 + 1e-9), f"{case} costs more than with NetworkX")
    if case.best == float("inf"):
        exact = bench.solve(path, f"{case.options} --effort exact --time-limit 10").result
        case.best, case.proven = exact["lower_bound"], exact["optimal"]
    require(not case.proven or cost >= case.best * (1 - 1e-9), f"{case} is below its optimum")
    return cost / case.best - 1 if case.best else 0.0


def run(bench: Bench) -> None:
    known = instances.known_cases(bench)
    groups = {
        "corpus, proven optima": [case for case in known if case.proven],
        "corpus, best known, even k": [case for case in known if not case.proven and case.k % 2 == 0],
        "corpus, best known, odd k": [case for case in known if not case.proven and case.k % 2 == 1],
        "your designs": instances.own_cases(bench),
    }
    for style in ("unit", "random", "clustered"):
        groups[f"{style} costs"] = instances.small_cases(style, [20, 40, 60], 4 if bench.full else 2)
    table("`refine` above the optimum", "inputs, cases, optimum proven, mean, worst")
    for name, cases in groups.items():
        if shares := [excess(bench, case) for case in cases]:
            proven = sum(case.proven for case in cases)
            row([name, len(cases), proven, f"{statistics.mean(shares):+.3%}", f"{max(shares):+.2%}"])

    if single := [case for case in known if case.mode == "ecss-full"]:
        reached = [
            bench.solve(c.graph.save(bench.scratch), f"--mode ecss -k {c.k}").result["connectivity"] - c.k
            for c in single
        ]
        print(f"\n`--mode ecss` on {len(single)} rows: k on {reached.count(0)}, k-1 on {reached.count(-1)}.")
