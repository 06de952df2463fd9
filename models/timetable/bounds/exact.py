"""The mixed-integer programmes, which prove small timetables optimal."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models import solver
from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.graph.arcs import arc_keys, make_arcs
from transitplan.models.timetable.graph.fleet import Fleet
from transitplan.models.timetable.graph.nodes import tie_fixed
from transitplan.models.timetable.problem import Array, Demand, Problem
from transitplan.schemas.settings.general import SearchSettings


class Proof(NamedTuple):
    termination: solver.Termination
    times: Array | None = None  # of the events
    bound: float | None = None


class TimetableProgram:
    """slack = time of head - time of tail - lower bound + laps x period, within the bounds."""

    def __init__(self, problem: Problem, fleet_limit: int | None = None) -> None:
        self._problem, self._nodes, self.program = problem, tie_fixed(problem), solver.Program()
        latest = np.where(np.arange(self._nodes.count), problem.period - 1, 0)
        self._time = self.program.add_variables(self._nodes.count, upper=latest, integer=True)
        self._slacks: dict[int, int] = {}
        bounded = problem.binding
        self.program.add_rows(
            len(bounded), (np.arange(len(bounded)), self._slack(bounded), 1), upper=problem.span[bounded]
        )
        self.is_exact = True
        if fleet_limit:
            self._limit_fleet(Fleet(problem, self._nodes, fleet_limit))

    def minimise_weighted_slack(self) -> None:
        weighted = np.flatnonzero(self._problem.weight)
        self._add_cost(self._slack(weighted), self._problem.weight[weighted])

    def minimise_travel_time(self, flows: pd.DataFrame, demand: Demand) -> None:
        """Each pair sends one unit along `flows`, and pays an activity's slack only if it uses it."""
        passengers = demand.passengers[flows["pair"]]
        used = self.program.add_variables(len(flows), upper=1, cost=passengers * flows["least"], integer=True)
        self._conserve_flow(flows, used)
        paying = np.flatnonzero(flows["activity"] >= 0)
        activities, rows = flows["activity"].to_numpy()[paying], np.arange(len(paying))
        span = self._problem.span[activities]
        paid = self.program.add_variables(len(paying), cost=passengers[paying])
        terms = (rows, paid, 1), (rows, self._slack(activities), -1), (rows, used[paying], -span)
        self.program.add_rows(len(paying), *terms, lower=-span)

    def solve(self, search: SearchSettings, deadline: Deadline, start: Array | None = None) -> Proof:
        values = None
        if start is not None:
            values = np.full(self.program.variable_count, np.nan)
            times = start[self._nodes.leader]
            values[self._time] = (times - times[0]) % self._problem.period
        solution = solver.solve(self.program, search, deadline, start=values, gap=1e-9)
        if solution.values is None:
            return Proof(solution.termination, None, solution.bound)
        times = self._nodes.event_times(np.rint(solution.values[self._time]).astype(np.int64))
        return Proof(solution.termination, times, solution.bound)

    def _slack(self, activities: Array, fold: Array | int = 1) -> Array:
        """The variables, which alike activities share, made where they are missing."""
        keys = arc_keys(self._problem, self._nodes, activities, fold)
        new = np.setdiff1d(keys, list(self._slacks)).astype(np.int64)
        arcs, rows = make_arcs(self._nodes, new), np.arange(len(new))
        slack = self.program.add_variables(len(new), upper=arcs["span"])
        laps = self._problem.period // arcs["period"]
        lap = self.program.add_variables(len(new), lower=1 - laps, upper=laps + 1, integer=True)
        self.program.add_rows(
            len(new),
            (rows, self._time[arcs["head"]], 1),
            (rows, self._time[arcs["tail"]], -1),
            (rows, lap, arcs["period"]),
            (rows, slack, -1),
            lower=arcs["offset"],
            upper=arcs["offset"],
        )
        self._slacks.update(zip(new, slack, strict=True))
        return np.array([self._slacks[key] for key in keys], np.int64)

    def _add_cost(self, variables: Array, costs: Array) -> None:
        total = self.program.add_variables(1, cost=1)
        self.program.add_row(np.r_[variables, total], np.r_[costs, -1], lower=0, upper=0)

    def _limit_fleet(self, fleet: Fleet) -> None:
        least = np.bincount(fleet.group, self._problem.lower[fleet.activities])
        vehicles = self.program.add_variables(len(least), integer=True)
        slack = self._slack(fleet.activities, fleet.fold)
        groups = np.arange(len(least))
        self.program.add_rows(
            len(least), (groups, vehicles, self._problem.period), (fleet.group, slack, -1), lower=least
        )
        self.program.add_row(vehicles, upper=fleet.limit)
        self.is_exact = fleet.folds_are_exact

    def _conserve_flow(self, flows: pd.DataFrame, used: Array) -> None:
        ends = pd.MultiIndex.from_arrays([np.tile(flows["pair"], 2), np.r_[flows["tail"], flows["head"]]])
        rows, places = ends.factorize()
        event = places.get_level_values(1).to_numpy()
        supply = (event == len(self._problem.events)).astype(int) - (event == len(self._problem.events) + 1)
        terms = (rows[: len(flows)], used, 1), (rows[len(flows) :], used, -1)
        self.program.add_rows(len(places), *terms, lower=supply, upper=supply)
