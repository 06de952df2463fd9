"""A plan as tables."""

from itertools import count

import numpy as np
import pandas as pd

from transitplan.models.lines.network import Ints, Network
from transitplan.models.lines.pool.lines import Pool
from transitplan.models.lines.problem import Plan, Problem
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.lines import PLANNED_LOADS
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES


def line_tables(pool: Pool, trips: Ints, network: Network, settings: Settings) -> Tables:
    lines, calls, taken = [], [], {line.line_id for line in pool.lines}
    for index in np.flatnonzero(trips):
        line, per_hour = pool.lines[index], trips[index] * 60 / settings.period_minutes
        line_id = _next_id(line.line_id, taken) if line.numbered else line.line_id
        taken.add(line_id)
        lines.append(vars(line) | {"line_id": line_id, "trips_per_hour": per_hour})
        minutes = line.own_minutes or (np.nan, *network.table["own_minutes"][network.links_along(line.stops)])
        calls += [
            {"line_id": line_id, "sequence": k + 1, "stop_id": stop_id, "minutes": minutes[k]}
            for k, stop_id in enumerate(network.stop_ids[list(line.stops)])
        ]
    return {"lines": LINES.frame(lines), "line_stops": LINE_STOPS.frame(calls)}


def _next_id(prefix: str, taken: set[str]) -> str:
    return next(line_id for number in count(1) if (line_id := f"{prefix}{number}") not in taken)


def load_table(network: Network, loads: Floats, places: Floats) -> pd.DataFrame:
    rows = network.table.assign(passengers=loads, capacity=places)
    return PLANNED_LOADS.frame(rows[(loads > 0) | (places > 0)].reset_index(drop=True))


def planned_loads(problem: Problem, plan: Plan) -> Floats:
    if plan.journeys is None and problem.given_loads is not None:
        return problem.given_loads
    if plan.journeys is None or problem.on_corridor:
        return problem.directed_demand.loads(problem.network, problem.servable)
    calls = problem.pool.calls
    on_board = plan.journeys.on_board(len(calls.link))
    return np.bincount(calls.link + 1, on_board, len(problem.loads) + 1)[1:].round(6).clip(0)
