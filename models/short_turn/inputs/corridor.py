"""A stretch of track that is scheduled as one line, and its numbers for the models."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from transitplan.models.short_turn.problem import Flags, Problem
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings.short_turn import ShortTurnSettings
from transitplan.schemas.views.window import Window


@dataclass(frozen=True)
class Corridor:
    """Arrays are by direction and stop, as in `Problem`."""

    line_ids: tuple[str, ...]  # the lines on this track, the longest first
    stop_ids: tuple[str, ...]
    run: Floats
    km: Floats
    can_turn: Flags  # in direction 0
    own_dwell: Floats  # in direction 0; NaN where the stop sets none
    capacity: float

    @property
    def line_id(self) -> str:
        return self.line_ids[0]

    def stops_towards(self, direction: int) -> tuple[str, ...]:
        return self.stop_ids[::-1] if direction else self.stop_ids

    def locate(self, stop_ids: tuple[str, ...]) -> tuple[int, int] | None:
        """The direction and first stop of a run of successive stops; None if it is not one."""
        for direction in (0, 1):
            stops = self.stops_towards(direction)
            if (
                stop_ids[0] in stops
                and stops[(first := stops.index(stop_ids[0])) :][: len(stop_ids)] == stop_ids
            ):
                return direction, first
        return None


@dataclass(frozen=True)
class Line:
    """A corridor with its demand, rules and fleet."""

    corridor: Corridor
    window: Window
    problem: Problem


def build_line(
    corridor: Corridor, demand: pd.DataFrame, window: Window, rules: ShortTurnSettings, fleet: int
) -> Line:
    """`demand` has timed rows between the corridor's stops."""
    least_dwell = _both_ways(np.nan_to_num(corridor.own_dwell, nan=rules.dwell_minutes[0]))
    longest_dwell = np.maximum(least_dwell, rules.dwell_minutes[1])
    can_turn = corridor.can_turn & rules.short_turning
    can_turn[[0, -1]] = True
    length = window.end - window.start
    times = [corridor.run, least_dwell, longest_dwell, rules.headway_minutes, rules.turn_minutes, length]
    problem = Problem(
        run=corridor.run,
        least_dwell=least_dwell,
        longest_dwell=longest_dwell,
        can_turn=_both_ways(can_turn),
        nominal=np.cumsum(corridor.run + least_dwell, axis=1) - least_dwell[:, :1],
        arrived=_arrivals(corridor, demand, window),
        stops=len(corridor.stop_ids),
        fleet=int(fleet),
        capacity=float(corridor.capacity),
        window=float(length),
        deadline=float(length + rules.unserved_penalty_minutes),
        least_headway=float(rules.headway_minutes[0]),
        longest_headway=float(rules.headway_minutes[1]),
        least_turn=float(rules.turn_minutes[0]),
        longest_turn=float(rules.turn_minutes[1]),
        door_minutes=rules.seconds_per_passenger / rules.doors / 60,
        step=_step_seconds(rules, np.concatenate([np.ravel(each) for each in times]) * 60) / 60,
        may_skip=rules.stop_skipping,
        strict_coverage=rules.strict_coverage,
    )
    return Line(corridor, window, problem)


def _both_ways(values: np.ndarray) -> np.ndarray:
    return np.array([values, values[::-1]])


def _step_seconds(rules: ShortTurnSettings, seconds: Floats) -> int:
    if rules.model != "exact":
        return rules.step_seconds or 1
    step = rules.step_seconds or int(np.gcd.reduce(seconds.round().astype(int), initial=60))
    if not np.allclose(seconds / step, np.round(seconds / step), rtol=0, atol=1e-7):
        problem = f"the exact model needs running times, bounds and a window in whole steps of {step} s"
        raise InputError(Fault(problem, "Round them, change short_turn.step_seconds, or use the search."))
    return step


def _arrivals(corridor: Corridor, demand: pd.DataFrame, window: Window) -> Floats:
    """At each minute of the window. A row adds two ramps: one up from its start, one down from its end."""
    stops, minutes = pd.Index(corridor.stop_ids), math.ceil(window.end - window.start - 1e-9)
    pair = stops.get_indexer(demand["origin"]), stops.get_indexer(demand["destination"])
    unit = (window.end - window.start) / minutes
    rate = (demand["passengers"] / (demand["end"] - demand["start"])).to_numpy() * unit
    bends = np.zeros((minutes + 3, len(stops), len(stops)))
    for edge, sign in (("start", 1), ("end", -1)):
        part, moment = np.modf(np.clip((demand[edge].to_numpy() - window.start) / unit, 0, minutes))
        np.add.at(bends, (moment.astype(int) + 1, *pair), sign * rate * (1 - part))
        np.add.at(bends, (moment.astype(int) + 2, *pair), sign * rate * part)
    arrived = bends.cumsum(axis=0).clip(min=0).cumsum(axis=0)[: minutes + 1]
    return np.array([np.triu(arrived), np.triu(arrived[:, ::-1, ::-1])])
