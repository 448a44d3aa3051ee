"""`exact` against SCIP."""

import instances
from bench import Bench, geometric_mean, require, row, table
from instances import Case
from peers import scip
from peers.timing import timed

LIMIT = 60


def against_scip(bench: Bench, name: str, cases: list[Case]) -> None:
    ratios, ours_proven, theirs_proven, slowest = [], 0, 0, 0.0
    for case in cases:
        ours = bench.solve(case.graph.save(bench.scratch), f"{case.options} --effort exact")
        answer, seconds = timed(2 * LIMIT, scip.solve, case, LIMIT)
        cost, bound = answer or (float("inf"), 0.0)
        require(ours.result["lower_bound"] <= min(cost, case.best) * (1 + 1e-6), f"the bound of {case} is too high")
        require(bound <= ours.result["cost"] * (1 + 1e-6), f"{case} is below SCIP's bound")
        ours_proven += ours.result["optimal"]
        theirs_proven += cost <= bound * (1 + 1e-6)
        slowest = max(slowest, ours.seconds)
        if seconds >= 1:
            ratios.append(seconds / ours.seconds)
    if cases:
        row([name, len(cases), ours_proven, slowest, theirs_proven, len(ratios), geometric_mean(ratios)])


def run(bench: Bench) -> None:
    known = instances.known_cases(bench)
    header = "inputs, cases, proven, slowest s, proven by SCIP, SCIP took 1 s or more, times faster on those"
    table(f"`exact` against SCIP, {LIMIT} s each", header)
    against_scip(bench, "corpus, proven optima", [case for case in known if case.proven])
    against_scip(bench, "your designs", instances.own_cases(bench))
    styles = ("unit", "random", "clustered")
    against_scip(
        bench, "generated, 20 nodes", [case for style in styles for case in instances.small_cases(style, [20], 1)]
    )
