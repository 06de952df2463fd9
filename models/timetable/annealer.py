"""Cools one timetable at a time. Each thread has an annealer of its own."""

import time
from typing import NamedTuple

import numpy as np

from transitplan.models.stop import Stop
from transitplan.models.timetable.graph import FORBIDDEN
from transitplan.models.timetable.landscape import Landscape
from transitplan.models.timetable.moves import Style, wander
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.rules import Rules, Terrain
from transitplan.models.timetable.walker import Walker, make_walker

STEPS = 24
FIRST_STRICT_STEP = 19
SLICE_SECONDS = 0.01
QUICK_SECONDS = 0.3  # to judge what an interrupt has left
ROUTING_SHARE = 0.5  # of the time left, at most


class Candidate(NamedTuple):
    faults: int
    cost: float
    times: Array

    @property
    def rank(self) -> tuple[int, float]:
        """Rounded, so that equally good timetables tie."""
        return self.faults, float(f"{self.cost:.12g}")


class Trial(NamedTuple):
    """One anneal: `moves` moves from `hot` to `cold`, with the passengers routed `routings` times on the way."""

    times: Array
    hot: float
    cold: float
    moves: int
    routings: int
    style: Style
    mother: Candidate | None


class Annealer:
    def __init__(self, rules: Rules, landscape: Landscape, random: np.random.Generator) -> None:
        self._rules, self._landscape, self._random = rules, landscape, random
        self._vehicle_price = 0.0
        self._slice = 16
        self.judging_seconds = 0.0

    def judge(self, times: Array) -> Candidate:
        began = time.monotonic()
        candidate = Candidate(self._rules.faults(times), self._landscape.cost(times), times)
        self.judging_seconds = time.monotonic() - began
        return candidate

    def anneal(self, trial: Trial, stop: Stop) -> Candidate | None:
        """Cools faster than planned where time is short. None if it is too short."""
        seconds = stop.remaining - 1.2 * self.judging_seconds
        if seconds <= 2 * self.judging_seconds:
            return None
        cooling, routing = stop.within(seconds), ROUTING_SHARE * seconds
        times, penalties = trial.times, np.full(len(self._rules.keys), trial.hot)
        for stage, steps in enumerate(np.array_split(np.arange(STEPS), trial.routings)):
            if stage == 0 or (routing > 2 * self.judging_seconds and not cooling()):
                began = time.monotonic()
                terrain = self._terrain(times, explore=routing > 8 * self.judging_seconds)
                walker = make_walker(terrain.graph, times, self._random)
                times, routing = walker.times, routing - (time.monotonic() - began)
            for step in steps:
                if trial.style.soft_bounds:
                    penalties[self._rules.broken(times)] *= 2
                    terrain.graph.arcs["penalty"][terrain.bounded] = (
                        penalties if step < FIRST_STRICT_STEP else FORBIDDEN
                    )
                self._reprice_vehicles(terrain, times, trial, step)
                self._wander(terrain, walker, trial, step, cooling.within(cooling.remaining / (STEPS - step)))
        return None if stop.interrupted and self.judging_seconds > QUICK_SECONDS else self.judge(times)

    def _terrain(self, times: Array, *, explore: bool) -> Terrain:
        self._landscape.reroute(times, self._random if explore and self._random.random() < 0.5 else None)
        terrain = self._landscape.terrain(times)
        terrain.graph.arcs["weight"] += self._vehicle_price * terrain.vehicle_use
        return terrain

    def _wander(self, terrain: Terrain, walker: Walker, trial: Trial, step: int, stop: Stop) -> None:
        temperature = (
            trial.hot * (trial.cold / trial.hot) ** (step / (STEPS - 2)) if step < STEPS - 1 else 0.0
        )
        moves = trial.moves // STEPS + 1
        while moves > 0 and not stop():
            began, count = time.monotonic(), min(moves, self._slice)
            wander(terrain.graph, terrain.choices, walker, count, float(temperature), trial.style)
            moves -= count
            self._slice = 1 + int(count * SLICE_SECONDS / max(time.monotonic() - began, SLICE_SECONDS / 8))

    def _reprice_vehicles(self, terrain: Terrain, times: Array, trial: Trial, step: int) -> None:
        """Vehicles' time gets dearer while the fleet is too small, and slowly cheaper while it suffices."""
        if self._rules.fleet is None:
            return
        price = self._vehicle_price
        if self._rules.fleet.excess(times):
            self._vehicle_price = min(1.6 * price + trial.cold / terrain.graph.period, 1000 * trial.cold)
        elif step < FIRST_STRICT_STEP:
            self._vehicle_price = 0.8 * price
        terrain.graph.arcs["weight"] += (self._vehicle_price - price) * terrain.vehicle_use
