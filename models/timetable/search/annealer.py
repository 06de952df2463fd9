"""Cools one timetable at a time. Each thread has an annealer of its own."""

import time

import numpy as np

from transitplan.models.common.cooling import between
from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.graph.arcs import FORBIDDEN, is_tight
from transitplan.models.timetable.graph.limits import PricedGraph, Rules
from transitplan.models.timetable.moves.runs import Style, run_moves
from transitplan.models.timetable.moves.state import SearchState, make_state
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.search.objective import Objective
from transitplan.models.timetable.search.trial import Candidate, Trial

STEPS = 16
SHAKEN_STEPS = 8
FIRST_STRICT_STEP = 13
FOUNDER_ROUTINGS = (4, 8, 12)  # the steps before which a founder's passengers are routed again
SLICE_SECONDS = 0.01
QUICK_SECONDS = 0.3  # after an interrupt, a timetable is still judged if that takes no longer


class Annealer:
    def __init__(self, rules: Rules, objective: Objective, random: np.random.Generator) -> None:
        self._rules, self._objective, self._random = rules, objective, random
        self._vehicle_price = 0.0
        self._slice = 16
        self.judging_seconds = 0.0

    def judge(self, times: Array) -> Candidate:
        began = time.monotonic()
        candidate = Candidate(self._rules.faults(times), self._objective.cost(times), times)
        self.judging_seconds = time.monotonic() - began
        return candidate

    def anneal(self, trial: Trial, deadline: Deadline) -> Candidate | None:
        """Cools faster than planned where time is short. None if it is too short."""
        if deadline.remaining <= 3 * self.judging_seconds:
            return None
        cooling = deadline.within(deadline.remaining - 1.2 * self.judging_seconds)
        priced, state = self._set_out(trial, trial.times, 0)
        penalties, shaking = np.full(len(self._rules.keys), trial.hot), self._shaking(priced, trial.shake)
        for step in range(STEPS):
            temperature = between(trial.hot, trial.cold, step / (STEPS - 1))
            if not trial.parent and step in FOUNDER_ROUTINGS and cooling.remaining > 6 * self.judging_seconds:
                priced, state = self._set_out(trial, state.times, step)
            if trial.shake and step <= SHAKEN_STEPS:
                priced.graph.arcs["weight"] += -shaking / SHAKEN_STEPS if step else shaking
            if trial.style.soft_bounds and step <= FIRST_STRICT_STEP:
                penalties[self._rules.broken(state.times)] *= 3
            if trial.style.soft_bounds:
                priced.graph.arcs["penalty"][priced.bounded] = (
                    penalties if step < FIRST_STRICT_STEP else FORBIDDEN
                )
            self._reprice_vehicles(priced, state.times, trial.cold, may_fall=step < FIRST_STRICT_STEP)
            share = cooling.within(cooling.remaining / (STEPS + 1 - step))
            self._run_moves(priced, state, trial.roots, trial.moves // STEPS, temperature, trial.style, share)
        self._run_moves(
            priced, state, np.arange(len(trial.times)), trial.final_moves, 0, trial.style, cooling
        )
        return (
            None if deadline.interrupted and self.judging_seconds > QUICK_SECONDS else self.judge(state.times)
        )

    def _set_out(self, trial: Trial, times: Array, step: int) -> tuple[PricedGraph, SearchState]:
        """Routes under a hot timetable mislead, so pairs without candidates start on their ideal ones."""
        if trial.parent or step:
            self._objective.reroute(times, self._random if self._random.random() < 0.5 else None)
        priced = self._objective.priced_graph(times, ideal=not trial.parent and step < FOUNDER_ROUTINGS[-1])
        priced.graph.arcs["weight"] += self._vehicle_price * priced.vehicle_use
        return priced, make_state(priced.graph, times, self._random)

    def _shaking(self, priced: PricedGraph, spread: float) -> Array:
        arcs = priced.graph.arcs
        if not spread:
            return np.zeros(0)
        factors = self._random.lognormal(-(spread**2) / 2, spread, len(arcs))
        return (factors - 1) * arcs["weight"] * ~is_tight(arcs, priced.graph.period)

    def _run_moves(
        self,
        priced: PricedGraph,
        state: SearchState,
        roots: Array,
        moves: int,
        temperature: float,
        style: Style,
        deadline: Deadline,
    ) -> None:
        while moves > 0 and not deadline():
            began, count = time.monotonic(), min(moves, self._slice)
            run_moves(priced.graph, priced.choices, state, roots, count, float(temperature), style)
            moves -= count
            if count == self._slice or time.monotonic() - began > SLICE_SECONDS:
                self._slice = 1 + int(
                    count * SLICE_SECONDS / max(time.monotonic() - began, SLICE_SECONDS / 8)
                )

    def _reprice_vehicles(self, priced: PricedGraph, times: Array, cold: float, *, may_fall: bool) -> None:
        """Vehicles' time gets dearer while the fleet is too small, and slowly cheaper while it suffices."""
        if self._rules.fleet is None:
            return
        price = self._vehicle_price
        if self._rules.fleet.excess(times):
            self._vehicle_price = min(2 * price + cold / priced.graph.period, 1000 * cold)
        elif may_fall:
            self._vehicle_price = 0.75 * price
        priced.graph.arcs["weight"] += (self._vehicle_price - price) * priced.vehicle_use
