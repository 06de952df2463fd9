"""A first cover of link loads, by the greedy rule."""

import numpy as np

from transitplan.models.lines.network import TOLERANCE, Ints, row_of, whole_units
from transitplan.models.lines.problem import Problem
from transitplan.models.solver.program import Floats

FREQUENCIES_TRIED = 5
BATCHES = 8
STILL_GOOD = 0.9


def greedy_cover(problem: Problem, loads: Floats, trips: Ints) -> Ints:
    """Add to `trips` whatever covers most of the remaining loads for its cost, while anything does."""
    pool, trips, most = problem.pool, trips.copy(), problem.frequencies[-1]
    steps = np.unique(problem.allowed_trips(np.geomspace(1, most, FREQUENCIES_TRIED).round()))
    links_of, usual = pool.passes.T.tocsr().sign(), np.median(pool.capacity)
    while True:
        over = pool.passes @ trips
        lacking = whole_units(
            np.maximum((loads - pool.places(trips)) / usual, problem.min_trips - over)
        ).clip(0)
        free = problem.max_trips - over
        gain = links_of @ np.minimum(lacking[:, None], steps)
        gain[(trips[:, None] + steps > most) | (links_of @ (steps > free[:, None]) > 0)] = 0
        if not gain.any():
            return trips
        worth = gain / (
            (pool.fixed_cost * (trips == 0))[:, None] + pool.trip_cost[:, None] * steps + TOLERANCE
        )
        # While much is lacking, several lines can be taken at once without getting in each other's way.
        batch = np.argsort(-worth.max(axis=1), kind="stable")[: 1 + int(lacking.sum() / gain.max() / BATCHES)]
        for line in batch[worth[batch].any(axis=1)]:
            best, links = worth[line].argmax(), row_of(links_of, line)
            gained = np.minimum(lacking[links], steps[best]).sum()
            if gained >= STILL_GOOD * gain[line, best] and free[links].min() >= steps[best]:
                trips[line] = problem.allowed_trips(trips[line] + steps[best])
                lacking[links] = (lacking[links] - steps[best]).clip(0)
                free[links] -= steps[best]
