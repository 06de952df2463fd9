"""A programme whose variables and rows repeat at every step of time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from transitplan.models.solver import Program

Series = NDArray[np.int64]  # a variable for each step


class Term(NamedTuple):
    """In the row of step t: `factor` (of that row, if it varies) times the variable of step t - `lag`."""

    series: Series
    factor: ArrayLike = 1
    lag: int = 0


def scaled(terms: list[Term], factor: ArrayLike, lag: int = 0) -> list[Term]:
    return [Term(term.series, np.multiply(term.factor, factor), term.lag + lag) for term in terms]


def over(terms: list[Term], lags: range) -> list[Term]:
    """The sum over several earlier steps."""
    return [term for lag in lags for term in scaled(terms, 1, lag)]


class TimeGrid:
    def __init__(self, step: float, start: float, end: float, horizon: float, relaxed: bool) -> None:
        self.program, self.step, self.relaxed = Program(interior=relaxed), step, relaxed
        self.times = step * np.arange(self.steps(start), self.steps(end) + 1)
        self.counted = self.times < horizon + step / 2  # the steps at which passengers board and queue

    def steps(self, minutes: float) -> int:
        return round(minutes / self.step)

    def index(self, time: float) -> int:
        return self.steps(time - self.times[0])

    def series(self, upper: ArrayLike = math.inf, cost: ArrayLike = 0, *, integer: bool = False) -> Series:
        return self.program.add_variables(
            len(self.times), upper=upper, cost=cost, integer=integer and not self.relaxed
        )

    def require(
        self,
        terms: list[Term],
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        when: ArrayLike = True,
    ) -> None:
        """A row for each step `when` it applies. Variables outside the grid count as zero."""
        count, entries = len(self.times), []
        steps = np.flatnonzero(np.broadcast_to(when, count))
        for series, factor, lag in terms:
            rows = np.flatnonzero((lag <= steps) & (steps < count + lag))
            entries.append((rows, series[steps[rows] - lag], np.broadcast_to(factor, count)[steps[rows]]))
        lower, upper = (np.broadcast_to(bound, count)[steps] for bound in (lower, upper))
        self.program.add_rows(len(steps), *entries, lower=lower, upper=upper)

    def at_most(self, terms: list[Term], limit: list[Term]) -> None:
        self.require(terms + scaled(limit, -1), upper=0, when=bool(terms))

    def balance(self, inflow: list[Term], outflow: list[Term]) -> None:
        self.require(inflow + scaled(outflow, -1), 0, 0, when=bool(inflow))
