"""The limit on trains that stand at one turning point, for the kernels."""

from transitplan.models.common.kernels import step
from transitplan.models.solver.program import Floats


@step
def insert_in_order(times: Floats, count: int, time: float) -> None:
    """Quick where they come nearly in order."""
    while count > 0 and times[count - 1] > time:
        times[count] = times[count - 1]
        count -= 1
    times[count] = time


@step
def overcrowding(came: Floats, went: Floats, count: int, most: int) -> float:
    """For how long more than `most` trains stand, given when they come and when they go, each in order."""
    excess = 0.0
    for train in range(most, count):
        excess += max(went[train - most] - came[train], 0.0)
    return excess
