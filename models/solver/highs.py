"""The HiGHS backend."""

import math
from typing import Any

import highspy
import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.solver.program import Floats, Program, Solution, Termination
from transitplan.schemas.settings.general import SearchSettings

Ended = highspy.HighsModelStatus


def solve(
    program: Program, search: SearchSettings, deadline: Deadline, start: Floats | None, gap: float
) -> Solution:
    solver = highspy.Highs()
    # No thread count: HiGHS fixes it for the whole process on first use and fails if it is changed.
    options: dict[str, Any] = {"output_flag": False, "random_seed": search.seed, "mip_rel_gap": gap}
    if program.interior:
        options["solver"] = "ipm"
    for name, value in (options | {"time_limit": deadline.remaining}).items():
        _require(solver.setOptionValue(name, value), f"option {name}")
    has_integers = _load(solver, program)
    if start is not None:
        known = np.flatnonzero(~np.isnan(start)).astype(np.int32)
        solver.setSolution(len(known), known, start[known].astype(np.float64))
    _watch(solver, deadline, has_integers)
    solver.run()
    return _solution(solver, has_integers)


def _require(status: Any, what: str) -> None:
    # HiGHS returns error codes and raises nothing.
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused {what}")


def _load(solver: Any, program: Program) -> bool:
    lower, upper, cost, integer = program.variables()
    matrix = program.matrix()
    sense = highspy.ObjSense.kMaximize if program.maximise else highspy.ObjSense.kMinimize
    status = solver.passModel(
        *(program.variable_count, program.row_count, matrix.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(sense), 0.0),
        *(cost, lower, upper, *program.row_bounds()),
        *(matrix.indptr, matrix.indices, matrix.data, integer.astype(np.int32)),
    )
    _require(status, "the model")
    return bool(integer.any())


def _watch(solver: Any, deadline: Deadline, has_integers: bool) -> None:
    def interrupt(event: Any) -> None:
        if deadline():
            event.interrupt()

    def report(event: Any) -> None:
        deadline.report(event.data_out.objective_function_value, _finite(event.data_out.mip_dual_bound))

    solver.cbSimplexInterrupt.subscribe(interrupt)
    solver.cbIpmInterrupt.subscribe(interrupt)
    if has_integers:
        solver.cbMipInterrupt.subscribe(interrupt)
        solver.cbMipImprovingSolution.subscribe(report)


def _solution(solver: Any, has_integers: bool) -> Solution:
    ended, info = solver.getModelStatus(), solver.getInfo()
    if ended in (Ended.kInfeasible, Ended.kUnboundedOrInfeasible):
        return Solution(Termination.INFEASIBLE)
    if ended not in (Ended.kOptimal, Ended.kTimeLimit, Ended.kInterrupt, Ended.kUnknown):
        raise RuntimeError(f"HiGHS ended with: {solver.modelStatusToString(ended)}")
    optimal, objective = ended == Ended.kOptimal, info.objective_function_value
    bound = _finite(info.mip_dual_bound) if has_integers else objective if optimal else None
    if info.primal_solution_status != highspy.kSolutionStatusFeasible and not optimal:
        return Solution(Termination.OUT_OF_TIME, bound=bound)
    found = solver.getSolution()
    duals = np.array(found.row_dual) if optimal and not has_integers else None
    termination = Termination.OPTIMAL if optimal else Termination.FEASIBLE
    return Solution(termination, np.array(found.col_value), objective, bound, duals)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
