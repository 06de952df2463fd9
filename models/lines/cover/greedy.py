"""A first cover of link loads, by the greedy rule."""

import numpy as np
from scipy import sparse

from transitplan.models.lines.network import TOLERANCE, Ints, row_of, whole_units
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.rules import excess
from transitplan.models.solver.program import Floats

FREQUENCIES_TRIED = 5
BATCHES = 8
STILL_GOOD = 0.9


def first_cover(problem: Problem, loads: Floats) -> Ints:
    """From nothing, or from today's lines if that breaks the rules less or is cheaper."""
    starts = [problem.least_trips]
    if problem.todays_trips.any():
        starts.append(np.maximum(problem.todays_trips, problem.least_trips))

    def rank(trips: Ints) -> tuple[bool, float, float]:
        return not carries(problem, trips, loads), excess(problem, trips), problem.pool.cost(trips)

    return min((greedy_cover(problem, loads, start) for start in starts), key=rank)


def carries(problem: Problem, trips: Ints, loads: Floats) -> bool:
    return bool(np.all(problem.pool.places(trips) >= loads - TOLERANCE))


def greedy_cover(problem: Problem, loads: Floats, trips: Ints) -> Ints:
    """Add to `trips` whatever covers most of the remaining loads for its cost, while anything does.

    A stop that must keep a line nearby counts as a link that lacks a trip.
    """
    pool, trips, most = problem.pool, trips.copy(), problem.frequencies[-1]
    steps = np.unique(problem.allowed_trips(np.geomspace(1, most, FREQUENCIES_TRIED).round()))
    lines_near = problem.covers.beyond(np.maximum(loads, problem.min_trips) > TOLERANCE)
    links_of, usual = sparse.vstack([pool.passes, lines_near]).T.tocsr().sign(), np.median(pool.capacity)
    while True:
        over = pool.passes @ trips
        on_links = np.maximum((loads - pool.places(trips)) / usual, problem.min_trips - over)
        lacking = whole_units(np.append(on_links, 1 - lines_near @ trips)).clip(0)
        free = np.append(problem.max_trips - over, np.full(lines_near.shape[0], np.inf))
        gain = links_of @ np.minimum(lacking[:, None], steps)
        gain[(trips[:, None] + steps > most) | (links_of @ (steps > free[:, None]) > 0)] = 0
        if not gain.any():
            return trips
        opening = (pool.route_cost * (pool.running_lines(trips) == 0))[pool.route]
        worth = gain / (opening[:, None] + pool.trip_cost[:, None] * steps + TOLERANCE)
        # While much is lacking, several lines can be taken at once without getting in each other's way.
        batch = np.argsort(-worth.max(axis=1), kind="stable")[: 1 + int(lacking.sum() / gain.max() / BATCHES)]
        for line in batch[worth[batch].any(axis=1)]:
            best, links = worth[line].argmax(), row_of(links_of, line)
            gained = np.minimum(lacking[links], steps[best]).sum()
            if gained >= STILL_GOOD * gain[line, best] and free[links].min() >= steps[best]:
                trips[line] = problem.allowed_trips(trips[line] + steps[best])
                lacking[links] = (lacking[links] - steps[best]).clip(0)
                free[links] -= steps[best]
