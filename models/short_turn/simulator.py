"""The fast simulation, for callers in Python."""

from typing import NamedTuple

import numpy as np

from transitplan.models.short_turn.plan import allocate, load, unload
from transitplan.models.short_turn.problem import TOLERANCE, Problem, Schedule, waiting_without_trains
from transitplan.models.short_turn.simulation import FEASIBLE, simulate
from transitplan.models.solver.program import Floats


class Scored(NamedTuple):
    waiting: float
    schedule: Schedule


class Simulator:
    """Holds one plan. Services run later than asked where a headway or a crowd holds them up."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.plan, self.store = allocate(problem)
        self.without_trains = float(waiting_without_trains(problem).sum())

    def run(self, schedule: Schedule) -> float:
        """The total waiting, or infinity if a rule is broken."""
        load(self.problem, self.plan, self.store, schedule)
        return self._waiting()

    def run_all_stop(self, starts: list[Floats]) -> float:
        """The same for full-length, all-stop services that start at these times in each direction."""
        for direction, times in enumerate(starts):
            services = self.plan.services[direction, : len(times)]
            services["first"], services["last"], services["edited"] = 0, self.problem.stops - 1, True
            services["start"] = times
            self.store.hold[services["row"]] = 0
            self.plan.count[direction] = len(times)
        return self._waiting()

    def schedule(self) -> Schedule:
        return unload(self.plan, self.store)

    def ends(self, direction: int) -> Floats:
        """When the services that run to the far terminal arrive there."""
        services = self.plan.services[direction, : self.plan.count[direction]]
        rows = services["row"][services["last"] == self.problem.stops - 1]
        return self.store.platform["arrival"][rows, -1]

    def unserved(self) -> float:
        last_rows = self.plan.services["row"][[0, 1], self.plan.count - 1]
        return float(self.problem.arrived[:, -1].sum() - self.store.boarded[last_rows].sum())

    def needed_services(self, direction: int) -> int:
        """How many there are up to the last that takes anybody."""
        return len(
            np.trim_zeros(self.plan.services["saving"][direction, : self.plan.count[direction]] > 0, "b")
        )

    def _waiting(self) -> float:
        simulate(self.problem, self.plan, self.store)
        services = self.plan.services[0, : self.plan.count[0]]
        starts = services["start"][services["first"] == 0]
        returned = np.searchsorted(self.ends(1) + self.problem.least_turn, starts + TOLERANCE)
        stock = min((np.arange(len(starts)) + 1 - returned).max(initial=0), self.problem.fleet)
        self.plan.stock[:] = stock, self.problem.fleet - stock
        saving, violation = simulate(self.problem, self.plan, self.store)
        return self.without_trains - saving if violation < FEASIBLE else np.inf
