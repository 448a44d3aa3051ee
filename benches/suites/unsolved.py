"""`exact` on the corpus's cases whose optimum is not known. It takes up to a minute for each."""

import instances
from bench import Bench, require, row, table


def run(bench: Bench) -> None:
    cases = [case for case in instances.known_cases(bench) if not case.proven]
    if not (bench.full and cases):
        return
    table("`exact` on open cases, 60 s each", "case, best known, cost, gap, s")
    closed = 0
    for case in cases:
        ours = bench.solve(case.graph.save(bench.scratch), f"{case.options} --effort exact")
        require(ours.result["lower_bound"] <= case.best, f"the bound of {case} is too high")
        closed += ours.result["optimal"]
        gap = "optimal" if ours.result["optimal"] else f"{ours.result['gap']:.2%}"
        row([case, case.best, float(ours.result["cost"]), gap, ours.seconds])
    print(f"\nClosed: {closed} of {len(cases)}.")
