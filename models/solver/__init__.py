"""One interface to HiGHS and Gurobi for linear and mixed-integer programmes."""

from transitplan.models.solver.backends import solve
from transitplan.models.solver.program import Program, Solution, Termination

__all__ = ["Program", "Solution", "Termination", "solve"]
