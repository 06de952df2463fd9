"""Services at an even headway, of which some may run over a short zone."""

import math
from typing import NamedTuple

import numpy as np

from transitplan.models.short_turn.problem import TOLERANCE, Problem, trip_minutes
from transitplan.models.short_turn.simulation.plan import MOST_SERVICES, SPARE
from transitplan.models.short_turn.simulation.simulator import Runs, Score, Simulator


class Mix(NamedTuple):
    """So many full-length services, then so many from `first` to `last` (in direction 0), and so on."""

    full: int = 1
    short: int = 0
    first: int = 0
    last: int = 0


class Rhythm(NamedTuple):
    """In whole steps. A phase is when a mix's first service leaves that direction's depot."""

    headway: int
    phase_out: int
    phase_back: int
    mix: Mix = Mix()


def steps(problem: Problem, minutes: float) -> int:
    return math.ceil(minutes / problem.step - TOLERANCE)


def shortest_headway(problem: Problem) -> int:
    """Above the least headway only where the services would not fit in a plan."""
    span = problem.deadline + trip_minutes(problem).max()
    return steps(problem, max(problem.least_headway, span / (MOST_SERVICES - 8 * SPARE)))


def run_rhythm(simulator: Simulator, rhythm: Rhythm) -> Score:
    """Trains go on after the window until the platforms are empty."""
    problem = simulator.problem
    score = simulator.run_plain(runs(problem, rhythm, [problem.window] * 2))
    if simulator.unserved() < TOLERANCE:
        return score
    simulator.run_plain(runs(problem, rhythm, [problem.deadline] * 2))
    until = [max(simulator.last_useful_start(direction) - TOLERANCE, problem.window) for direction in (0, 1)]
    return simulator.run_plain(runs(problem, rhythm, until))


def runs(problem: Problem, rhythm: Rhythm, until: list[float]) -> list[Runs]:
    """From the first service under way when the window opens to the first that starts after `until`."""
    headway, mix, far = rhythm.headway * problem.step, rhythm.mix, problem.stops - 1
    zones, both = [(mix.first, mix.last), (far - mix.last, far - mix.first)], []
    for phase, trip, end, (first, last) in zip(rhythm[1:3], trip_minutes(problem), until, zones, strict=True):
        anchor = phase * problem.step
        numbers = np.arange((-trip - anchor) // headway + 1, -((anchor - end) // headway) + 1)
        is_short = numbers % (mix.full + mix.short) >= mix.full
        is_short[-1:] = False
        both.append(Runs(anchor + headway * numbers, is_short * first, np.where(is_short, last, far)))
    for direction in (0, 1):
        _pair_turns(problem, direction, both[direction], both[1 - direction], headway / 2)
    return both


def _pair_turns(problem: Problem, direction: int, out: Runs, back: Runs, slack: float) -> None:
    """Where the short services begin and cease, those without a partner run from or to the terminal."""
    ending, starting = np.flatnonzero(out.last < problem.stops - 1), np.flatnonzero(back.first > 0)
    stop = out.last[ending]
    ready = out.time[ending] + problem.nominal[direction, stop] - problem.least_dwell[direction, stop]
    leaves = back.time[starting] + problem.nominal[1 - direction, back.first[starting]]
    earliest = np.searchsorted(leaves, ready + problem.least_turn - slack)
    numbers, within = np.arange(len(ending)), (earliest > 0) & (earliest < len(starting))
    partner = numbers + max((earliest - numbers)[within], default=len(starting))
    out.last[ending[(partner < 0) | (partner >= len(starting))]] = problem.stops - 1
    back.first[np.delete(starting, partner[(partner >= 0) & (partner < len(starting))])] = 0
