"""A stretch of track that is scheduled as one line, and its numbers for the models."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from transitplan.models.short_turn.inputs.task import Task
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


def build_line(corridor: Corridor, task: Task) -> Line:
    rules, given, window = task.rules, task.rules.given, task.window
    least_dwell = _both_ways(np.nan_to_num(corridor.own_dwell, nan=rules.dwell[0]))
    longest_dwell = np.maximum(least_dwell, rules.dwell[1])
    can_turn = corridor.can_turn & given.short_turning
    can_turn[[0, -1]] = True
    times = [corridor.run, least_dwell, longest_dwell, given.headway_minutes, rules.turn, window.minutes]
    arrived = task.arrivals(corridor.stop_ids)
    place = pd.Index(corridor.stop_ids).get_indexer
    goes_back = place(task.legs["origin"]) > place(task.legs["destination"])
    onward = [task.onward_waits(corridor.stops_towards(way), goes_back == way) for way in (0, 1)]
    problem = Problem(
        run=corridor.run,
        km=corridor.km.cumsum(axis=1),
        least_dwell=least_dwell,
        longest_dwell=longest_dwell,
        can_turn=_both_ways(can_turn),
        nominal=np.cumsum(corridor.run + least_dwell, axis=1) - least_dwell[:, :1],
        arrived=np.array([np.triu(arrived), np.triu(arrived[:, ::-1, ::-1])]),
        onward=np.array(np.broadcast_arrays(*onward)),
        stops=len(corridor.stop_ids),
        fleet=int(task.fleet),
        most_minutes=float(task.most_minutes),
        capacity=float(corridor.capacity),
        window=float(window.minutes),
        deadline=float(window.minutes + given.unserved_penalty_minutes),
        least_headway=float(given.headway_minutes[0]),
        longest_headway=float(given.headway_minutes[1]),
        least_turn=float(rules.turn[0]),
        longest_turn=float(rules.turn[1]),
        most_standing=given.max_standing_trains or 0,
        door_minutes=rules.door_minutes,
        step=_step_seconds(given, np.concatenate([np.ravel(each) for each in times]) * 60) / 60,
        may_skip=given.stop_skipping,
        strict_coverage=given.strict_coverage,
        counts_riding=rules.counts_riding,
        km_price=float(given.minutes_per_train_km),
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
