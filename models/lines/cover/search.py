"""Simulated annealing for the cheapest trips that satisfy linear rows and the planner's rules."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from transitplan.models.common.cooling import between
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import new_dice
from transitplan.models.lines.cover import moves as cover_moves
from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.problem import Problem
from transitplan.models.solver.program import Floats

# Temperatures, as shares of the cost for each running line.
HOT, COLD = 0.03, 0.002
STEPS_PER_BATCH = 5_000
FIRST_STEPS, MOST_STEPS_PER_CANDIDATE = 50_000, 3_000
LEAST_PATIENCE, CANDIDATES_PER_ROUND = 6, 8
MOST_STEPS = 10**7
FIRST_PRICE = 0.1  # of a shortfall, as a share of the cost for each running line
HASH_SLOTS_PER_LINE = 64


class Rows(NamedTuple):
    """`matrix @ trips >= needed`"""

    matrix: sparse.csr_array
    needed: Floats

    def plus(self, other: "Rows") -> "Rows":
        return Rows(
            sparse.vstack([self.matrix, other.matrix], format="csr"), np.append(self.needed, other.needed)
        )

    def distinct(self) -> "Rows":
        """Without rows that ask nothing, and without repeats, such as the two directions of a link."""
        fingerprint = self.matrix @ np.random.default_rng(0).random(self.matrix.shape[1])
        asking = np.flatnonzero(np.where(fingerprint < 0, np.isfinite(self.needed), self.needed > 0))
        hardest_first = asking[np.argsort(-self.needed[asking], kind="stable")]
        kept = np.sort(hardest_first[np.unique(fingerprint[hardest_first].round(9), return_index=True)[1]])
        return Rows(self.matrix[kept], self.needed[kept])


def rounds(
    candidates: int, deadline: Deadline, best: Callable[[], object], most_steps: int = MOST_STEPS
) -> Iterator[int]:
    """Ever more steps, until time is up or `best` has long been the same."""
    steps, fruitless = FIRST_STEPS, 0
    while fruitless < max(LEAST_PATIENCE, candidates // CANDIDATES_PER_ROUND) and not deadline():
        before, steps = best(), min(steps, most_steps, MOST_STEPS_PER_CANDIDATE * candidates)
        yield steps
        fruitless, steps = fruitless + 1 if best() is before else 0, 2 * steps


class CoverSearch:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.random = problem, np.random.default_rng(problem.settings.search.seed)
        self.lines, self.dice = _lines(problem, self.random), new_dice(problem.settings.search.seed)

    def cool(self, rows: Rows, start: Ints, steps: int, deadline: Deadline, heat: float = 1) -> Ints | None:
        """The cheapest trips met on the way down from `heat`, where 1 is hot and 0 is cold."""
        matrix, state = self._set_out(rows, start)
        scale = max(state.costs[0], TOLERANCE) / state.counts[cover_moves.RUNNING]
        state.price[:] = scale * FIRST_PRICE
        for progress in np.linspace(1 - heat, 1, steps // STEPS_PER_BATCH + 1):
            if deadline():
                break
            temperature = scale * between(HOT, COLD, progress)
            cover_moves.anneal(matrix, self.lines, state, self.dice, STEPS_PER_BATCH, temperature)
        return state.best if np.isfinite(state.costs[1]) else None

    def _set_out(self, rows: Rows, start: Ints) -> tuple[cover_moves.Matrix, cover_moves.State]:
        pool = self.problem.pool
        by_row, needed = _with_link_limits(rows, self.problem)
        unspent = np.subtract(self.problem.caps, (pool.vehicles(start), pool.hours(start), pool.cost(start)))
        slack = np.append(by_row @ start - needed, unspent)
        by_row.resize(len(slack), len(pool))
        by_line = by_row.tocsc()
        indices = [by_line.indptr, by_line.indices, by_row.indptr, by_row.indices]
        line_start, row, row_start, line = (part.astype(np.int64) for part in indices)
        running, short = np.argsort(start == 0, kind="stable"), np.count_nonzero(slack < cover_moves.SHORT)
        count = max(np.count_nonzero(start), 1)
        state = cover_moves.State(
            trips=start.copy(),
            running_lines=pool.running_lines(start),
            slack=slack,
            price=np.empty_like(slack),
            running=running,
            listed=np.isin(np.arange(len(pool)), running[:count]).astype(np.int64),
            counts=np.array([count, short, 0]),
            changes=np.empty((cover_moves.MOST_CHANGES, 2), np.int64),
            costs=np.array([pool.cost(start), np.inf]),
            best=start.copy(),
        )
        return cover_moves.Matrix(line_start, row, by_line.data, row_start, line), state


def _with_link_limits(rows: Rows, problem: Problem) -> Rows:
    passes = problem.pool.passes
    least, most = Rows(passes, problem.min_trips.astype(np.float64)), Rows(-passes, -problem.max_trips)
    return rows.plus(least).plus(most).distinct()


def _lines(problem: Problem, random: np.random.Generator) -> cover_moves.Lines:
    pool, every = problem.pool, np.arange(problem.frequencies[-1] + 1)
    choices = np.append(0, problem.frequencies)
    key = pool.passes.T.astype(np.int64) @ random.integers(2**40, size=pool.passes.shape[0])
    with_key = np.zeros(HASH_SLOTS_PER_LINE * len(pool) + 1, np.int64)
    with_key[key % len(with_key)] = np.arange(len(pool))
    # By their stops from either end; and by both ends, so that different ways between them meet.
    labels = [
        label
        for line in pool.lines
        for label in (line.stops, line.stops[::-1], (-1, line.stops[0], line.stops[-1]))
    ]
    order = np.array(sorted(range(len(labels)), key=labels.__getitem__), np.int64)
    return cover_moves.Lines(
        route=pool.route,
        route_cost=pool.route_cost,
        hours_per_trip=pool.hours_per_trip,
        trip_cost=pool.trip_cost,
        vehicles_per_trip=pool.vehicles_per_trip,
        least_trips=problem.least_trips,
        rounded_down=choices[np.searchsorted(choices, every, side="right") - 1],
        rounded_up=problem.allowed_trips(every.astype(float)),
        in_order=order // 3,
        places=np.argsort(order).reshape(-1, 3),
        key=key,
        with_key=with_key,
    )
