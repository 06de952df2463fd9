"""The fast simulation, for callers in Python."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from transitplan.models.short_turn.problem import TOLERANCE, Problem, Schedule, waiting_without_trains
from transitplan.models.short_turn.simulation.kernels import FEASIBLE, simulate
from transitplan.models.short_turn.simulation.plan import Records, load, new_plan, new_store, pack, unload
from transitplan.models.solver.program import Floats


class Score(NamedTuple):
    cost: float
    violation: float

    @property
    def objective(self) -> float:
        return self.cost if self.violation < FEASIBLE else math.inf


class Scored(NamedTuple):
    objective: float  # infinite if the schedule breaks a rule
    schedule: Schedule


def objective_of(scored: Scored) -> float:
    return scored.objective


class Runs(NamedTuple):
    """One direction's all-stop services, in order."""

    time: Floats  # when each starts, or would if it came from the depot
    first: NDArray[np.int64]
    last: NDArray[np.int64]


class Simulator:
    """Holds one plan. Services run later than asked where a headway or a crowd holds them up."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.packed, self.plan, self.store = pack(problem), new_plan(), new_store(problem)
        self.without_trains = float(
            waiting_without_trains(problem.arrived, problem.window, problem.deadline).sum()
        )

    def run(self, schedule: Schedule) -> Score:
        load(self.problem, self.plan, self.store, schedule)
        return self._score()

    def run_plain(self, both: list[Runs]) -> Score:
        for direction, runs in enumerate(both):
            self.plan["count"][direction] = len(runs.time)
            services = self._services(direction)
            services["first"], services["last"], services["edited"] = runs.first, runs.last, True
            services["start"] = runs.time + self.problem.nominal[direction, runs.first]
            self.store.hold[services["row"]] = 0
        return self._score()

    def schedule(self) -> Schedule:
        return unload(self.plan, self.store.platform)

    def ends(self, direction: int) -> Floats:
        """When the services that run to the far terminal arrive there."""
        services = self._services(direction)
        return self.store.platform["arrival"][services["row"][services["last"] == self.problem.stops - 1], -1]

    def unserved(self) -> float:
        boarded = sum(self.store.boarded[self._services(direction)["row"][-1:]].sum() for direction in (0, 1))
        return float(self.problem.arrived[:, -1].sum() - boarded)

    def last_useful_start(self, direction: int) -> float:
        services = self._services(direction)
        boarded = self.store.boarded[services["row"]].sum(axis=(1, 2))
        return float(services["start"][np.diff(boarded, prepend=0) > TOLERANCE].max(initial=0))

    def _services(self, direction: int) -> Records:
        return self.plan["services"][direction, : self.plan["count"][direction]]

    def _score(self) -> Score:
        """The first run gives the times, from which follows how to share the fleet between the depots."""
        simulate(self.packed, self.plan, self.store)
        services = self._services(0)
        starts = services["start"][services["first"] == 0]
        returned = np.searchsorted(self.ends(1) + self.problem.least_turn, starts + TOLERANCE)
        stock = min((np.arange(len(starts)) + 1 - returned).max(initial=0), self.problem.fleet)
        self.plan["stock"] = stock, self.problem.fleet - stock
        saving, violation, _ = simulate(self.packed, self.plan, self.store)
        return Score(self.without_trains - saving, violation)
