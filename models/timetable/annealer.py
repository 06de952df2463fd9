"""Cools one timetable at a time. Each thread has an annealer of its own."""

import time
from typing import NamedTuple

import numpy as np

from transitplan.models.stop import Stop
from transitplan.models.timetable.landscape import Landscape, Rules, Terrain
from transitplan.models.timetable.moves import wander
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.tune import X
from transitplan.models.timetable.walker import Walker, make_walker

STEPS = 24
SLICE_SECONDS = 0.01


class Candidate(NamedTuple):
    faults: int  # broken bounds and vehicles too many
    cost: float
    times: Array

    @property
    def rank(self) -> tuple[int, float]:
        return self.faults, self.cost


class Cooling(NamedTuple):
    hot: float
    cold: float
    moves: int
    routings: int


class Annealer:
    def __init__(self, rules: Rules, landscape: Landscape, random: np.random.Generator) -> None:
        self._rules, self.landscape, self._random = rules, landscape, random
        self._vehicle_price = 0.0
        self._slice = 16
        self._judging_seconds = 0.0

    def judge(self, times: Array) -> Candidate:
        began = time.monotonic()
        candidate = Candidate(self._rules.faults(times), self.landscape.cost(times), times)
        self._judging_seconds = time.monotonic() - began
        return candidate

    def anneal(self, times: Array, cooling: Cooling, stop: Stop) -> Candidate | None:
        """Cools faster than planned where time would run out, and gives up if it has."""
        seconds, step, routed = stop.remaining - self._judging_seconds, 0, -1
        if seconds <= 2 * self._judging_seconds:
            return None
        temperatures = np.r_[np.geomspace(cooling.hot, cooling.cold, STEPS - 1), 0]
        began = time.monotonic()
        for step, temperature in enumerate(temperatures):
            step_ends = began + seconds * (step + 1) / STEPS
            if step == 0 or (step * cooling.routings // STEPS > routed and time.monotonic() < step_ends):
                terrain, routed = (
                    self.landscape.terrain(times, self._random),
                    step * cooling.routings // STEPS,
                )
                walker = make_walker(terrain.graph, times, self._random)
                times = walker.times
                terrain.graph.arcs["weight"] += self._vehicle_price * terrain.vehicle_use
            self._reprice_vehicles(terrain, times, cooling.cold)
            self._wander(
                terrain,
                walker,
                cooling.moves // STEPS + 1,
                temperature,
                stop.within(step_ends - time.monotonic()),
            )
        return None if stop.interrupted else self.judge(times)

    def _wander(self, terrain: Terrain, walker: Walker, moves: int, temperature: float, stop: Stop) -> None:
        P = np.array(X["Q" if len(terrain.choices.choices) else "P"], float)
        while moves > 0 and not stop():
            began, count = time.monotonic(), min(moves, self._slice)
            wander(terrain.graph, terrain.choices, walker, count, temperature, P)
            moves -= count
            self._slice = 1 + int(count * SLICE_SECONDS / max(time.monotonic() - began, SLICE_SECONDS / 8))

    def _reprice_vehicles(self, terrain: Terrain, times: Array, temperature: float) -> None:
        """Vehicles' time gets dearer while the fleet is too small, and slowly cheaper while it suffices."""
        if self._rules.fleet:
            price = self._vehicle_price
            short = self._rules.fleet.excess(times) > 0
            self._vehicle_price = (
                min(1.5 * price + temperature / terrain.graph.period, 1e4 * temperature)
                if short
                else 0.85 * price
            )
            terrain.graph.arcs["weight"] += (self._vehicle_price - price) * terrain.vehicle_use
