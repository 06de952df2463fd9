"""Regular mixes of full-length and short services, as starts for the search.

Such a mix works only when all its turns fit at once, so small moves from the baseline rarely find one.
"""

import itertools

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.problem import Problem, Schedule, cycle_minutes
from transitplan.models.short_turn.search.rhythm import Mix, Rhythm, run_rhythm, runs, shortest_headway, steps
from transitplan.models.short_turn.simulation.simulator import Simulator

RATIOS = ((1, 1), (2, 1), (1, 2), (4, 1))  # full-length to short services
KEPT = 3
MOST_SAMPLES = 1500


def best_mixes(
    simulator: Simulator, price: float, random: np.random.Generator, deadline: Deadline
) -> list[Schedule]:
    """Every other sample goes to a mix that is doing well. `price` is for a minute of violation."""
    problem = simulator.problem
    zones = itertools.combinations(np.flatnonzero(problem.can_turn[0]).tolist(), 2)
    mixes = [Mix(*ratio, *zone) for zone in zones if zone != (0, problem.stops - 1) for ratio in RATIOS]
    order = itertools.cycle(random.permutation(len(mixes)))
    best: dict[Mix, tuple[float, Rhythm]] = {}
    for sample in range(min(20 * len(mixes), MOST_SAMPLES)):
        if deadline():
            break
        leaders = sorted(best.values())[: 2 * KEPT]
        mix = leaders[random.integers(len(leaders))][1].mix if sample % 2 and leaders else mixes[next(order)]
        rhythm = _sample(problem, mix, random)
        if _turns_short(problem, rhythm):
            score = run_rhythm(simulator, rhythm)
            found = score.cost + price * score.violation, rhythm
            best[mix] = min(best.get(mix, found), found)
    schedules = []
    for _, rhythm in sorted(best.values())[:KEPT]:
        run_rhythm(simulator, rhythm)
        schedules.append(simulator.schedule())
    return schedules


def _turns_short(problem: Problem, rhythm: Rhythm) -> bool:
    """In a short window a mix may hardly get to its short services, and is then the baseline again."""
    both = runs(problem, rhythm, [problem.window] * 2)
    return all(np.count_nonzero(each.last - each.first < problem.stops - 1) > 1 for each in both)


def _sample(problem: Problem, mix: Mix, random: np.random.Generator) -> Rhythm:
    """About the shortest headway that the fleet allows, and about the quickest turn at `last`."""
    far, size = problem.stops - 1, mix.full + mix.short
    out, back = problem.nominal[0], problem.nominal[1, ::-1]
    turn_at = [problem.least_turn - problem.least_dwell[0, stop] for stop in (mix.first, mix.last)]
    short_cycle = out[mix.last] - out[mix.first] + back[mix.first] - back[mix.last] + sum(turn_at)
    tightest = (mix.full * cycle_minutes(problem) + mix.short * short_cycle) / size / problem.fleet
    looser, later = random.random(2) ** 2 * (random.random(2) < 0.7)
    headway = max(steps(problem, tightest * (1 + 0.15 * looser)), shortest_headway(problem))
    most_slack = size * headway * problem.step
    if mix.last < far:
        most_slack = min(most_slack, problem.longest_turn - problem.least_turn)
    phase = int(random.integers(size * headway))
    lag = out[mix.last] + turn_at[1] + later * most_slack - back[mix.last]
    return Rhythm(headway, phase, phase + steps(problem, lag), mix)
