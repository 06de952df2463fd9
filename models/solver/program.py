"""A programme as sparse matrices, and what a solver says of it."""

import math
from copy import deepcopy
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from transitplan.schemas.result import relative_gap

Floats = NDArray[np.float64]


class Termination(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    OUT_OF_TIME = "out of time"  # and without a solution


@dataclass(frozen=True)
class Solution:
    termination: Termination
    values: Floats | None = None
    objective: float | None = None
    bound: float | None = None
    duals: Floats | None = None  # of the rows, for a linear programme solved to its optimum

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


class Program:
    """Variables and rows are added in blocks and known by their indices."""

    def __init__(self, *, maximise: bool = False, interior: bool = False) -> None:
        self.maximise = maximise
        self.interior = interior  # For a large, degenerate linear programme, on which simplex stalls.
        self.variable_count = 0
        self.row_count = 0
        self._variables: list[Floats] = [np.empty((4, 0))]
        self._row_bounds: list[Floats] = [np.empty((2, 0))]
        self._entries: list[Floats] = [np.empty((3, 0))]

    def add_variables(
        self,
        shape: int | tuple[int, ...],
        *,
        lower: ArrayLike = 0,
        upper: ArrayLike = math.inf,
        cost: ArrayLike = 0,
        integer: ArrayLike = False,
    ) -> NDArray[np.int64]:
        """The new variables' indices, in the given shape."""
        block = _stack(shape, lower, upper, cost, integer)
        self._variables.append(block)
        self.variable_count += block.shape[1]
        return np.arange(self.variable_count - block.shape[1], self.variable_count).reshape(shape)

    def add_rows(
        self,
        count: int,
        *terms: tuple[ArrayLike, ArrayLike, ArrayLike],
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> NDArray[np.int64]:
        """A term is (row within this block, variable, coefficient), broadcast together. Repeats add up."""
        for term in terms:
            entries = _stack(np.broadcast_shapes(*map(np.shape, term)), *term)
            entries[0] += self.row_count
            self._entries.append(entries)
        self._row_bounds.append(_stack(count, lower, upper))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def add_row(
        self,
        variables: ArrayLike,
        coefficients: ArrayLike = 1,
        *,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> int:
        return int(self.add_rows(1, (0, variables, coefficients), lower=lower, upper=upper)[0])

    def relaxed(self) -> "Program":
        """A copy in which no variable need be whole."""
        relaxed = deepcopy(self)
        for block in relaxed._variables:
            block[3] = 0
        return relaxed

    def variables(self) -> Floats:
        """Four rows: lower bounds, upper bounds, costs, and 1 for the integer ones."""
        return np.concatenate(self._variables, axis=1)

    def row_bounds(self) -> Floats:
        return np.concatenate(self._row_bounds, axis=1)

    def matrix(self) -> sparse.csr_array:
        rows, columns, values = np.concatenate(self._entries, axis=1)
        places = (rows.astype(np.int32), columns.astype(np.int32))
        matrix = sparse.csr_array((values, places), shape=(self.row_count, self.variable_count))
        matrix.eliminate_zeros()
        return matrix


def _stack(shape: int | tuple[int, ...], *parts: ArrayLike) -> Floats:
    return np.array([np.broadcast_to(part, shape).ravel() for part in parts], dtype=np.float64)
