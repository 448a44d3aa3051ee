"""Algorithm 1 as an expert would script it on HiGHS: lazy rows, priced columns, warm starts."""

from collections.abc import Callable

import highspy
import igraph
import numpy as np
from instances import Graph

from peers.separation import EPS, Array, light_cuts, undropped_cuts


class CutLp:
    """min c.x with x(cut) >= k and 0 <= x <= cap."""

    def __init__(self, graph: Graph, k: int, cap: int) -> None:
        self.n, self.k, self.cap = graph.nodes, k, cap
        table = np.array(graph.edges, dtype=float)
        self.all_ends, self.all_cost = table[:, :2].astype(int), table[:, 2]
        self.h = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        for option, value in (("output_flag", False), ("presolve", "off"), ("threads", 1), ("solver", "simplex")):
            self.h.setOptionValue(option, value)  # type: ignore[call-overload, unused-ignore]
        self.cols: Array = np.zeros(0, int)
        self.sides: list[Array] = []
        self.seen: set[bytes] = set()
        self.add_columns(self.core() if len(table) > 20 * self.n else np.arange(len(table)))
        self.add_rows([[v] for v in range(self.n)])

    def core(self) -> Array:
        """k + 4 disjoint minimum spanning forests: k-edge-connected if the graph is."""
        left: Array = np.arange(len(self.all_cost))
        core = []
        for _ in range(self.k + 4):
            g = igraph.Graph(self.n, self.all_ends[left])
            tree = g.spanning_tree(weights=self.all_cost[left].tolist(), return_tree=False)
            core += left[tree].tolist()
            left = np.delete(left, tree)
        return np.array(core)

    def add_columns(self, new: Array) -> None:
        sides = np.array(self.sides).reshape(-1, self.n)
        for i in new:
            rows = np.flatnonzero(sides[:, self.all_ends[i, 0]] != sides[:, self.all_ends[i, 1]])
            self.h.addCol(self.all_cost[i], 0, self.cap, len(rows), rows.astype(np.int32), np.ones(len(rows)))
        self.cols = np.concatenate([self.cols, new])
        self.ends = self.all_ends[self.cols]

    def crossing(self, side: Array) -> Array:
        return np.flatnonzero(side[self.ends[:, 0]] != side[self.ends[:, 1]]).astype(np.int32)

    def add_rows(self, cuts: list[list[int]]) -> None:
        for cut in cuts:
            side = np.zeros(self.n, bool)
            side[cut] = True
            key = (side ^ side[0]).tobytes()
            if key not in self.seen:
                self.seen.add(key)
                row = self.crossing(side)
                self.h.addRow(self.k, highspy.kHighsInf, len(row), row, np.ones(len(row)))
                self.sides.append(side)

    def solve(self, separate: Callable[[Array], list[list[int]]]) -> Array:
        while True:
            self.h.run()
            assert self.h.getModelStatus() == highspy.HighsModelStatus.kOptimal
            x = np.array(self.h.getSolution().col_value)
            cuts = separate(x)
            if not cuts:
                return x
            self.add_rows(cuts)

    def optimum(self) -> Array:
        while True:
            x = self.solve(lambda x: light_cuts(self.n, self.ends, x, self.k))
            if len(self.cols) == len(self.all_cost):
                return x
            y = np.array(self.h.getSolution().row_dual)
            used = np.flatnonzero(y > 1e-9)
            sides = np.array([self.sides[i] for i in used], dtype=float)
            load, shared = y[used] @ sides, (sides.T * y[used]) @ sides
            u, v = self.all_ends.T
            reduced = self.all_cost - (load[u] + load[v] - 2 * shared[u, v])
            reduced[self.cols] = 0
            new = np.flatnonzero(reduced < -1e-7)
            if not len(new):
                return x
            self.add_columns(new[np.argsort(reduced[new])][: self.n])

    def fix(self, low: Array, high: Array) -> Array:
        """Solves within these bounds, with the cuts dropped that hold k - 2 fixed edges."""
        self.h.changeColsBounds(len(low), np.arange(len(low), dtype=np.int32), low, high)
        for row, side in enumerate(self.sides):
            if low[self.crossing(side)].sum() >= self.k - 2:
                self.h.changeRowBounds(row, -highspy.kHighsInf, highspy.kHighsInf)
        return self.solve(lambda x: undropped_cuts(self.n, self.ends, x, low, self.k, self.k - 2))


def paper(graph: Graph, mode: str, k: int) -> tuple[float, float]:
    """The cost ceiling and the cost, in mode ecsm, or in mode ecss at an even k of 4 or more."""
    raised = k + 2 + k % 2
    lp = CutLp(graph, raised, raised) if mode == "ecsm" else CutLp(graph, k, 1)
    x = lp.optimum()
    costs = lp.all_cost[lp.cols]
    ceiling = float(costs @ x)
    for _ in range(2 * graph.nodes):
        low = np.floor(x + EPS)
        high = np.maximum(low, np.ceil(x - EPS))
        if (low == high).all():
            return ceiling, float(costs @ low)
        x = lp.fix(low, high)
    raise AssertionError("the paper proves at most 2n iterations")
