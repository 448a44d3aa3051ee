"""The published algorithm against the same algorithm scripted on HiGHS."""

import instances
from bench import Bench, agree, geometric_mean, row, table
from peers import highs
from peers.timing import timed

PEER_LIMIT = 600


def run(bench: Bench) -> None:
    graphs = [instances.tsplib(bench, "pr1002"), instances.nearest(1000)]
    if bench.full:
        graphs.append(instances.nearest(10_000))
    cases = [(graph, mode, k) for graph in graphs for mode, k in (("ecsm", 2), ("ecsm", 4), ("ecss", 4))]
    cases += [(case.graph, case.mode, case.k) for case in instances.own_cases(bench)]
    table("`--effort paper`", "input, mode, k, kecss-batch s, in Clp, HiGHS script s, times faster")
    ratios = []
    for graph, mode, k in cases:
        path = graph.save(bench.scratch)
        ours = bench.solve(path, f"--effort paper --mode {mode} -k {k}", repeat=5)
        share = f"{bench.engine_share(path, mode, k, repeat=5):.0%}"
        answer, seconds = timed(PEER_LIMIT, highs.paper, graph, mode, k)
        if answer:
            agree(ours.result["cost_ceiling"], answer[0], f"the LP of {graph.name}")
        ratios.append(seconds / ours.seconds)
        row([graph.name, mode, k, ours.seconds, share, seconds if answer else f"over {seconds}", ratios[-1]])
    print(f"\nTimes faster: {geometric_mean(ratios)} in geometric mean, {min(ratios):.1f} at least.")
