"""Spending the means that a finished line plan leaves over, on more trips of its lines."""

import time
from dataclasses import replace

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.annealing import leaving_time_to_finish
from transitplan.models.common.periodic.prices import HOURS
from transitplan.models.lines.travel_time.given import with_lines_of
from transitplan.models.lines.travel_time.limits import offered_limits
from transitplan.models.lines.travel_time.problem import read_problem
from transitplan.models.lines.travel_time.search import search
from transitplan.models.lines.travel_time.stage import scored
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.lines import NEEDED_PLACES
from transitplan.schemas.views.window import window_demand

# Of the hours: the timetables of these models round running times to a coarse clock.
ROUNDING_SHARE = 0.005
FREQUENCIES_ONLY = {
    "lines.keep_routes": True,
    "lines.cost_weight": None,
    "lines.keep": (),
    "lines.forbid": (),
}
SPENT = "The vehicles and hours that these lines left over run more trips. The objective is from before that."


def top_up(result: Result, tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    """No line runs less often than planned, so every passenger keeps their place."""
    if deadline.interrupted or result.tables["lines"].empty or window_demand(tables, settings).empty:
        return result
    settings, first = override(settings, FREQUENCIES_ONLY, "lines"), result.tables
    began, tables = time.monotonic(), with_lines_of(first, tables)
    problem = read_problem(tables, first, NEEDED_PLACES.frame(), settings)
    at_least = {route.itinerary: (max(route.trips), settings.lines.max_frequency) for route in problem.start}
    problem = replace(problem, must_run=at_least)
    searching = leaving_time_to_finish(
        deadline.within(deadline.remaining, quiet=True), time.monotonic() - began
    )
    outcome = search(problem, _with_room_for_rounding(settings), searching)
    if not outcome.is_within_means or outcome.best.breaches:
        return result
    fuller = scored(outcome.best.routes, problem, tables)
    loads = (
        first["planned_loads"]
        .drop(columns="capacity")
        .merge(fuller.tables["planned_loads"].drop(columns="passengers"))
    )
    figures = {name: fuller.figures[name] for name in ("cost", "vehicles", "vehicle_hours")}
    return replace(
        result,
        tables={**fuller.tables, "planned_loads": loads},
        figures={**result.figures, **figures},
        notes=(*result.notes, SPENT),
    )


def _with_room_for_rounding(settings: Settings) -> Array:
    most = offered_limits(settings)
    most[HOURS] *= 1 - ROUNDING_SHARE
    return most
