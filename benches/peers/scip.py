"""Branch and cut in SCIP, with the cuts in a constraint handler."""

from typing import Any

import numpy as np
import pyscipopt as ps
from instances import Case

from peers.separation import light_cuts

# The cuts are not all in the model, so reductions that assume so would be wrong.
PARAMETERS = {
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
}


def solve(case: Case, seconds: float) -> tuple[float, float]:
    """The best cost, infinite if there is none, and the proven bound."""
    n, k = case.graph.nodes, case.k
    ends = np.array([edge[:2] for edge in case.graph.edges])
    scip: Any = ps
    model = scip.Model()
    model.hideOutput()
    xs = [model.addVar(vtype="I", ub=k if case.mode == "ecsm" else 1, obj=edge[2]) for edge in case.graph.edges]

    def add(cut: list[int]) -> None:
        side = np.zeros(n, bool)
        side[cut] = True
        model.addCons(scip.quicksum(xs[i] for i in np.flatnonzero(side[ends[:, 0]] != side[ends[:, 1]])) >= k)

    def cuts(solution: Any) -> list[list[int]]:
        return light_cuts(n, ends, np.array([model.getSolVal(solution, x) for x in xs]), k - 1e-4)

    def enforce(otherwise: Any) -> dict[str, Any]:
        found = cuts(None)
        for cut in found:
            add(cut)
        return {"result": scip.SCIP_RESULT.CONSADDED if found else otherwise}

    class Cuts(scip.Conshdlr):  # type: ignore[misc]
        def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
            return {"result": scip.SCIP_RESULT.INFEASIBLE if cuts(solution) else scip.SCIP_RESULT.FEASIBLE}

        def consenfolp(self, *_: Any) -> dict[str, Any]:
            return enforce(scip.SCIP_RESULT.FEASIBLE)

        def conssepalp(self, *_: Any) -> dict[str, Any]:
            return enforce(scip.SCIP_RESULT.DIDNOTFIND)

        def conslock(self, _constraint: Any, _kind: Any, up: int, down: int) -> None:
            for x in xs:
                model.addVarLocks(model.getTransformedVar(x), up, down)

    for node in range(n):
        add([node])
    model.includeConshdlr(
        Cuts(), "cuts", "cuts", sepapriority=10, sepafreq=1, enfopriority=-10, chckpriority=-10, needscons=False
    )
    for name, value in {**PARAMETERS, "limits/time": seconds}.items():
        model.setParam(name, value)
    model.optimize()
    return (model.getObjVal() if model.getNSols() else float("inf")), model.getDualbound()
