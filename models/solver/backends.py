"""Choosing the solver."""

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.solver import gurobi, highs, licence
from transitplan.models.solver.program import Floats, Program, Solution, Termination
from transitplan.schemas.settings.general import SearchSettings


def solve(
    program: Program,
    search: SearchSettings,
    deadline: Deadline,
    *,
    start: Floats | None = None,
    gap: float = 1e-7,
) -> Solution:
    """Solve until the relative `gap` or the deadline is reached. NaN in `start` leaves a variable open."""
    if program.variable_count == 0:
        lower, upper = program.row_bounds()
        if np.any(lower > 0) or np.any(upper < 0):
            return Solution(Termination.INFEASIBLE)
        return Solution(Termination.OPTIMAL, np.empty(0), 0.0, 0.0, np.zeros(program.row_count))
    if deadline():
        return Solution(Termination.OUT_OF_TIME)
    use_gurobi = search.solver == "gurobi" or (search.solver == "auto" and licence.has_own_licence())
    return (gurobi if use_gurobi else highs).solve(program, search, deadline, start, gap)
