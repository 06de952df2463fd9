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
    def __init__(self, step: float, start: float, end: float) -> None:
        self.program, self.step = Program(), step
        self.times = step * np.arange(self.steps(start), self.steps(end) + 1)

    def steps(self, minutes: float) -> int:
        return round(minutes / self.step)

    def index(self, time: float) -> int:
        return self.steps(time - self.times[0])

    def series(self, upper: ArrayLike = math.inf, cost: ArrayLike = 0, *, integer: bool = False) -> Series:
        return self.program.add_variables(len(self.times), upper=upper, cost=cost, integer=integer)

    def require(
        self, terms: list[Term], lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf
    ) -> NDArray[np.int64]:
        """A row for each step. Variables before the first step count as zero."""
        count, entries = len(self.times), []
        for series, factor, lag in terms:
            rows = np.arange(max(lag, 0), count + min(lag, 0))
            entries.append((rows, series[rows - lag], np.broadcast_to(factor, count)[rows]))
        return self.program.add_rows(count, *entries, lower=lower, upper=upper)

    def at_most(self, terms: list[Term], limit: list[Term]) -> None:
        self.require(terms + scaled(limit, -1), upper=0)

    def balance(self, inflow: list[Term], outflow: list[Term]) -> None:
        self.require(inflow + scaled(outflow, -1), 0, 0)
