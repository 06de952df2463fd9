"""The best even-headway, all-stop, full-length service of the fleet.

It is set by three whole numbers of steps: the headway, and when a train leaves each terminal.
"""

import itertools
import math
from functools import cache

import numpy as np

from transitplan.models.short_turn.problem import TOLERANCE, Problem, cycle_minutes, trip_minutes
from transitplan.models.short_turn.simulator import Scored, Simulator
from transitplan.models.solver.program import Floats

Rhythm = tuple[int, int, int]
HEADWAY_GROWTH = 1.02
PHASES = 4
NEIGHBOURS = [move for move in itertools.product((-1, 0, 1), repeat=3) if any(move)]


def best_even_service(problem: Problem) -> Scored | None:
    """None if no headway within the bounds can be kept."""
    simulator = Simulator(problem)
    waiting = cache(lambda rhythm: _run(simulator, rhythm))
    found: list[tuple[float, Rhythm]] = []
    for headway in _headways(problem):
        if found and headway > 1.3 * min(found)[1][0]:
            break
        found += [(waiting(r), r) for r in _rhythms(simulator, headway) if waiting(r) < math.inf]
    if not found:
        return None
    best = min(found)[1]
    stride = max(best[0] // PHASES, 1)
    while stride:
        nearby = (
            tuple(value + stride * sign for value, sign in zip(best, move, strict=True))
            for move in NEIGHBOURS
        )
        better = min([best, *nearby], key=waiting)
        best, stride = better, stride if better != best else stride // 2
    return Scored(_run(simulator, best), simulator.schedule())


def _steps(problem: Problem, minutes: float) -> int:
    return math.ceil(minutes / problem.step - TOLERANCE)


def _headways(problem: Problem) -> list[int]:
    """From the shortest that the fleet allows without crowds, in growing strides."""
    shortest = _steps(problem, max(problem.least_headway, cycle_minutes(problem) / problem.fleet))
    longest = math.floor(problem.longest_headway / problem.step + TOLERANCE)
    if shortest > longest:
        return []
    count = math.ceil(math.log(longest / shortest, HEADWAY_GROWTH)) + 2
    return np.unique(np.geomspace(shortest, longest, count).round().astype(int)).tolist()


def _rhythms(simulator: Simulator, headway: int) -> list[Rhythm]:
    """Several phases, with the fleet's spare time at either terminal or shared between them."""
    problem, rhythms = simulator.problem, []
    for phase in sorted({headway * part // PHASES for part in range(PHASES)}):
        starts = _starts(problem, (headway, phase, phase), problem.window)
        simulator.run_all_stop(starts)
        out, back = (_steps(problem, max(simulator.ends(d) - starts[d]) + problem.least_turn) for d in (0, 1))
        spare = min(problem.fleet * headway - out - back, headway)
        if spare >= 0:
            rhythms += [(headway, phase, phase + out + spare * part // PHASES) for part in range(PHASES + 1)]
    return rhythms


def _starts(problem: Problem, rhythm: Rhythm, until: float) -> list[Floats]:
    """From the first train that is under way when the window opens to the first that starts after `until`."""
    headway, *phases = (steps * problem.step for steps in rhythm)
    return [
        phase + headway * np.arange((-trip - phase) // headway + 1, -((phase - until) // headway) + 1)
        for phase, trip in zip(phases, trip_minutes(problem), strict=True)
    ]


def _run(simulator: Simulator, rhythm: Rhythm) -> float:
    """Trains go on after the window until the platforms are empty."""
    problem = simulator.problem
    if (
        not problem.least_headway - TOLERANCE
        <= rhythm[0] * problem.step
        <= problem.longest_headway + TOLERANCE
    ):
        return math.inf
    starts = _starts(problem, rhythm, problem.window)
    waiting = simulator.run_all_stop(starts)
    if simulator.unserved() < TOLERANCE:
        return waiting
    longer = _starts(problem, rhythm, problem.deadline)
    simulator.run_all_stop(longer)
    return simulator.run_all_stop(
        [longer[d][: max(simulator.needed_services(d), len(starts[d]))] for d in (0, 1)]
    )
