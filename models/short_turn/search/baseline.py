"""The best even-headway, all-stop, full-length service of the fleet, over headways and phases."""

import itertools
import math
from functools import cache

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.problem import TOLERANCE, Problem, Schedule, cycle_minutes
from transitplan.models.short_turn.search.rhythm import Rhythm, run_rhythm, runs, shortest_headway, steps
from transitplan.models.short_turn.simulation.simulator import Simulator

HEADWAY_GROWTH = 1.02
HOPELESS = 1.1  # times the best headway so far
PHASES = 4


def best_even_service(problem: Problem, deadline: Deadline) -> Schedule | None:
    """None if no headway within the bounds can be kept. So that it is fair, no time limit cuts it short."""
    simulator, headways = Simulator(problem), _headways(problem)

    @cache
    def cost(rhythm: Rhythm) -> float:
        return run_rhythm(simulator, rhythm).objective if rhythm.headway in headways else math.inf

    found: list[Rhythm] = []
    for headway in _thinned(headways):
        if found and (deadline.interrupted or headway > HOPELESS * min(found, key=cost).headway + 1):
            break
        found += [rhythm for rhythm in _rhythms(simulator, headway) if cost(rhythm) < math.inf]
    if not found:
        return None
    best = min(found, key=cost)
    stride = max(best.headway // PHASES, 1)
    while stride and not deadline.interrupted:
        nearby = itertools.product(*((value, value - stride, value + stride) for value in best[:3]))
        better = min(itertools.starmap(Rhythm, nearby), key=cost)
        best, stride = better, stride if better != best else stride // 2
    run_rhythm(simulator, best)
    return simulator.schedule()


def _headways(problem: Problem) -> range:
    """From the shortest that the fleet allows without crowds."""
    shortest = max(shortest_headway(problem), steps(problem, cycle_minutes(problem) / max(problem.fleet, 1)))
    return range(shortest, math.floor(problem.longest_headway / problem.step + TOLERANCE) + 1)


def _thinned(headways: range) -> list[int]:
    if not headways:
        return []
    count = math.ceil(math.log(headways[-1] / headways[0], HEADWAY_GROWTH)) + 2
    return np.unique(np.geomspace(headways[0], headways[-1], count).round().astype(int)).tolist()


def _rhythms(simulator: Simulator, headway: int) -> list[Rhythm]:
    """Several phases, with the fleet's spare time at either terminal or shared between them."""
    problem, rhythms = simulator.problem, []
    for phase in sorted({headway * part // PHASES for part in range(PHASES)}):
        both = runs(problem, Rhythm(headway, phase, phase), [problem.window] * 2)
        simulator.run_plain(both)
        out, back = (
            steps(problem, max(simulator.ends(d) - both[d].time) + problem.least_turn) for d in (0, 1)
        )
        spare = min(problem.fleet * headway - out - back, headway)
        if spare >= 0:
            rhythms += [
                Rhythm(headway, phase, phase + out + spare * part // PHASES) for part in range(PHASES + 1)
            ]
    return rhythms
