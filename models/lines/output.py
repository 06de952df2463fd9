"""A plan as tables."""

from itertools import count
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.lines.network import Ints, Network
from transitplan.models.lines.passengers.journeys import Journeys
from transitplan.models.lines.plan import Plan
from transitplan.models.lines.pool.lines import Line, Pool
from transitplan.models.lines.problem import Problem
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.lines import PLANNED_LOADS
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES
from transitplan.schemas.views.network import pattern_id

# The ids under which each running line of the pool is published: one for each of its `directions`.
Names = dict[int, tuple[str, ...]]


class Published(NamedTuple):
    tables: Tables  # `lines` and `line_stops`
    names: Names

    @property
    def way_out(self) -> dict[str, str]:
        return {ids[1]: ids[0] for ids in self.names.values() if len(ids) > 1}


def publish(scenario: Tables, pool: Pool, trips: Ints, network: Network, settings: Settings) -> Published:
    """A given line keeps its id, its route, and all that `line_stops` says of it."""
    names, lines, calls = Namer(scenario, pool), [], []
    given_calls: dict[str, list[dict[str, Any]]] = {}
    for call in scenario["line_stops"].to_dict("records") if "line_stops" in scenario else ():
        given_calls.setdefault(call["line_id"], []).append(call)
    for index in np.flatnonzero(trips).tolist():
        route_id, line_ids = names.of(index)
        for part, line_id in zip(pool.lines[index].directions, line_ids, strict=True):
            per_hour = trips[index] * 60 / settings.period_minutes
            lines.append(vars(part) | {"line_id": line_id, "route_id": route_id, "trips_per_hour": per_hour})
            own = given_calls[part.line_id] if part.is_given else _new_calls(part, network)
            calls += [call | {"line_id": line_id} for call in own]
    return Published({"lines": LINES.frame(lines), "line_stops": LINE_STOPS.frame(calls)}, names.given_out)


class Namer:
    """New lines take no id that the scenario has for a line or a route."""

    def __init__(self, scenario: Tables, pool: Pool) -> None:
        self.pool, self.given_out = pool, Names()
        self.taken = {line.line_id for line in pool.lines}
        for name in scenario.keys() & {"lines", "routes", "today_trips"}:
            self.taken.update(scenario[name].filter(["line_id", "route_id"]).to_numpy().ravel())
        self.used: set[str] = set()

    def of(self, index: int) -> tuple[str | None, tuple[str, ...]]:
        """The line's route, and the ids of its directions."""
        line = self.pool.lines[index]
        name = self._next(line.line_id) if line.numbered else line.line_id
        if line.is_given:
            route_id = line.route_id or line.directions[-1].route_id
            line_ids = tuple(self._once(part.line_id) for part in line.directions)
        elif line.back:
            route_id, line_ids = name, (self._free(f"{name}-out"), self._free(f"{name}-back"))
        else:
            route_id, line_ids = None, (name,)
        self.given_out[index] = line_ids
        return route_id, line_ids

    def _once(self, line_id: str) -> str:
        """A way back that serves a second variant runs there under an id of its own."""
        line_id = self._next(f"{line_id}_") if line_id in self.used else line_id
        self.used.add(line_id)
        return line_id

    def _free(self, line_id: str) -> str:
        return self._next(line_id) if line_id in self.taken else line_id

    def _next(self, prefix: str) -> str:
        line_id = next(name for number in count(1) if (name := f"{prefix}{number}") not in self.taken)
        self.taken.add(line_id)
        return line_id


def _new_calls(line: Line, network: Network) -> list[dict[str, Any]]:
    """Where no link joins two stops, the line says how long and how far it is."""
    links = network.links_along(line.stops)
    minutes = np.append(np.nan, network.table["own_minutes"].to_numpy()[links])
    km = np.where(np.isnan(minutes), np.nan, np.append(0, network.km[links]))
    return [
        {"sequence": place + 1, "stop_id": stop_id, "minutes": minutes[place], "km": km[place]}
        for place, stop_id in enumerate(network.stop_ids[list(line.stops)])
    ]


def ride_table(pool: Pool, names: Names, journeys: Journeys) -> pd.DataFrame:
    """Each ride's `journey`, `pattern_id`, and the `sequence` at which it begins and ends."""
    calls, line = pool.calls, pool.calls.line[journeys.board]
    out_length = np.array([len(candidate.stops) for candidate in pool.lines], np.int64)[line]
    returning = journeys.board >= calls.start[line] + out_length
    before_run = calls.start[line] + returning * out_length - 1
    patterns = {
        index: (pattern_id(ids[0], 0), pattern_id(ids[-1], int(len(ids) == 1)))
        for index, ids in names.items()
    }
    ridden = zip(line.tolist(), returning.tolist(), strict=True)
    return pd.DataFrame(
        {
            "journey": journeys.journey,
            "pattern_id": pd.array([patterns.get(index, ("", ""))[back] for index, back in ridden], "str"),
            "board": journeys.board - before_run,
            "alight": journeys.alight - before_run,
        }
    )


def load_table(network: Network, loads: Floats, places: Floats) -> pd.DataFrame:
    rows = network.table.assign(passengers=loads, capacity=places)
    return PLANNED_LOADS.frame(rows[(loads > 0) | (places > 0)].reset_index(drop=True))


def planned_loads(problem: Problem, plan: Plan) -> Floats:
    if plan.journeys is None and problem.given_loads is not None:
        return problem.given_loads
    if problem.on_corridor:
        origin, destination, passengers = problem.directed_demand
        return passengers @ problem.finder.quickest(origin, destination, problem.servable).links
    if plan.journeys is None:
        return problem.loads
    return plan.journeys.loads(problem.pool.calls, len(problem.loads))
