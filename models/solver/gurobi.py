"""The Gurobi backend."""

from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from transitplan.models.common.deadline import Deadline
from transitplan.models.solver.licence import environment
from transitplan.models.solver.program import Floats, Program, Solution, Termination
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings.general import SearchSettings


def solve(
    program: Program, search: SearchSettings, deadline: Deadline, start: Floats | None, gap: float
) -> Solution:
    try:
        with environment(deadline) as env:
            if env is None:
                return Solution(Termination.OUT_OF_TIME)
            with gurobipy.Model(env=env) as model:
                variables, row_blocks = _load(model, program)
                if start is not None:
                    variables.Start = np.where(np.isnan(start), GRB.UNDEFINED, start)
                if program.interior:
                    model.Params.Method = GRB.METHOD_BARRIER
                model.Params.Seed, model.Params.Threads = search.seed % GRB.MAXINT, search.thread_count
                model.Params.MIPGap, model.Params.TimeLimit = gap, deadline.remaining
                model.optimize(lambda _, where: _watch(model, where, deadline))
                return _solution(model, variables, row_blocks, program.row_count)
    except gurobipy.GurobiError as error:
        size = f"{program.variable_count:,} variables and {program.row_count:,} constraints"
        problem = f"Gurobi cannot solve this model of {size}: {error.message.split(';')[0]}"
        raise InputError(Fault(problem, "Use --solver highs, or install a Gurobi licence.")) from None


def _load(model: Any, program: Program) -> tuple[Any, list[tuple[Any, Any]]]:
    lower, upper, cost, integer = program.variables()
    kinds = np.where(integer > 0, GRB.INTEGER, GRB.CONTINUOUS)
    variables = model.addMVar(program.variable_count, lb=lower, ub=upper, obj=cost, vtype=kinds)
    model.ModelSense = GRB.MAXIMIZE if program.maximise else GRB.MINIMIZE
    matrix, (least, most) = program.matrix(), program.row_bounds()
    senses = (
        (GRB.EQUAL, least == most, least),
        (GRB.GREATER_EQUAL, (least != most) & np.isfinite(least), least),
        (GRB.LESS_EQUAL, (least != most) & np.isfinite(most), most),
    )
    return variables, [
        (rows, model.addMConstr(matrix[rows], variables, sense, side[rows]))
        for sense, rows, side in senses
        if rows.any()
    ]


def _watch(model: Any, where: int, deadline: Deadline) -> None:
    if deadline():
        model.terminate()
    elif where == GRB.Callback.MIP and model.cbGet(GRB.Callback.MIP_SOLCNT):
        deadline.report(model.cbGet(GRB.Callback.MIP_OBJBST), _finite(model.cbGet(GRB.Callback.MIP_OBJBND)))


def _solution(model: Any, variables: Any, row_blocks: list[tuple[Any, Any]], row_count: int) -> Solution:
    if model.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):
        return Solution(Termination.INFEASIBLE)
    optimal = model.Status == GRB.OPTIMAL
    bound = _finite(getattr(model, "ObjBound", np.inf)) if model.IsMIP else model.ObjVal if optimal else None
    if not model.SolCount:
        return Solution(Termination.OUT_OF_TIME, bound=bound)
    duals = None
    if optimal and not model.IsMIP:
        duals = np.zeros(row_count)
        for rows, constraints in row_blocks:
            duals[rows] += constraints.Pi
    termination = Termination.OPTIMAL if optimal else Termination.FEASIBLE
    return Solution(termination, np.array(variables.X), model.ObjVal, bound, duals)


def _finite(value: float) -> float | None:
    return value if abs(value) < GRB.INFINITY else None
