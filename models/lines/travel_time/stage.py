"""From the tables to a checked plan of the least travel time."""

import time
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.periodic.annealing import leaving_time_to_finish
from transitplan.models.common.periodic.patterns import departure_trips
from transitplan.models.common.periodic.prices import HOURS
from transitplan.models.lines import from_pool
from transitplan.models.lines.check import check_rules, require_sound
from transitplan.models.lines.given import hand_on
from transitplan.models.lines.means import Means, today_means
from transitplan.models.lines.travel_time.changes import change_table
from transitplan.models.lines.travel_time.crowding import lead_over_today, needed_places
from transitplan.models.lines.travel_time.given import earlier_plan, with_lines_of
from transitplan.models.lines.travel_time.itineraries import PlannedRoute
from transitplan.models.lines.travel_time.limits import offered_limits, require_within_limits
from transitplan.models.lines.travel_time.output import labels, plan_tables
from transitplan.models.lines.travel_time.problem import Problem, read_problem
from transitplan.models.lines.travel_time.search import search
from transitplan.models.score import score_service
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.views.window import window_demand

FIRST_PLAN_SHARE = 0.15  # of the time
# A plan that is being corrected stays near to what it was.
CORRECTING_HEAT = 0.25
ANY_MEANS = dict.fromkeys(("fleet.vehicles", "fleet.hours", "lines.max_vehicles", "lines.max_cost"))
TOO_FEW_MEANS = "Warning: no plan that keeps the rules was found within the vehicles and hours on offer."


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    """The objective is the passenger-minutes of a planning period, by the score."""
    if window_demand(tables, settings).empty:
        return _without_passengers(tables, settings, deadline)
    earlier = earlier_plan(tables)
    first = earlier or _first_plan(
        tables, settings, deadline.within(FIRST_PLAN_SHARE * deadline.remaining, quiet=True)
    )
    began, today = time.monotonic(), today_means(tables, settings)
    if settings.lines.keep_routes:
        tables = with_lines_of(first, tables)
    needed = needed_places(first, tables, settings)
    problem = replace(
        read_problem(tables, first, needed, settings), lead=lead_over_today(first, tables, settings)
    )
    usual = today if today and "today_trips" in tables else _means_of(problem, today)
    searching = leaving_time_to_finish(deadline, time.monotonic() - began)
    outcome = search(problem, offered_limits(settings, usual), searching, CORRECTING_HEAT if earlier else 1)
    require_within_limits(outcome.best, problem)
    routes, result = outcome.best.routes, scored(outcome.best.routes, problem, tables)
    if outcome.start_competes and not earlier:
        # The search may have scored a sample of the demand, so the whole of it has the last word.
        unchanged = scored(problem.start, problem, tables)
        routes, result = min(
            (routes, result), (problem.start, unchanged), key=lambda plan: plan[1].objective or 0
        )
    written = {**result.tables, "needed_places": needed}
    if problem.rules.lineage.today and not settings.lines.keep_routes:
        written["line_changes"] = change_table(labels(routes, problem, tables), problem, deadline)
        _check_changes(written["line_changes"], settings)
    deadline.report(result.objective or 0)
    notes = () if outcome.is_within_means else (TOO_FEW_MEANS,)
    return replace(result, tables=written, figures={**result.figures, "moves": outcome.moves}, notes=notes)


def scored(routes: Sequence[PlannedRoute], problem: Problem, tables: Tables) -> Result:
    """Checked and scored from its tables, by code that the search has no part in."""
    settings, plan = problem.settings, plan_tables(labels(routes, problem, tables), problem)
    handed_on = hand_on({**tables, **plan}, settings)
    written = {**plan, **handed_on.tables}
    trips = departure_trips({**tables, **written}, settings)
    journeys, figures = score_service({**tables, **written, **trips}, settings)
    check_rules(tables, plan, settings, figures["vehicles"])
    minutes = figures["travel_minutes"] * journeys["journeys"]["passengers"].sum()
    return Result(
        Status.FEASIBLE,
        written,
        minutes,
        figures={**figures, **handed_on.figures, "vehicles": figures["vehicles"]},
    )


def needs_first_plan(tables: Tables) -> bool:
    has_lines = len(tables.get("lines", ())) and not len(tables.get("alignments", ()))
    return not (has_lines or earlier_plan(tables))


def _first_plan(tables: Tables, settings: Settings, deadline: Deadline) -> Tables:
    """Today's lines where they are all there is, else the cheapest that carry everybody."""
    if not needs_first_plan(tables):
        return {name: tables[name] for name in ("lines", "line_stops")}
    cheapest = override(settings, {"lines.model": "cost"} | ANY_MEANS, "lines")
    planned = from_pool.solve(tables, cheapest, deadline).tables
    return {name: planned[name] for name in ("lines", "line_stops")}


def _without_passengers(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    result = from_pool.solve(tables, override(settings, {"lines.model": "cost"}, "lines"), deadline)
    note = "Nobody travels in the scored time, so this is the cheapest plan that keeps the rules."
    return replace(result, notes=(note, *result.notes))


def _means_of(problem: Problem, at_least: Means | None) -> Means:
    """What the first plan needs with its trips rounded and timed as the search has them."""
    own = Means(problem.garage.count(problem.start), sum(route.used[HOURS] for route in problem.start))
    return Means(max(own.vehicles, at_least.vehicles), max(own.hours, at_least.hours)) if at_least else own


def _check_changes(changes: pd.DataFrame, settings: Settings) -> None:
    if settings.lines.max_changes is not None and len(changes) > settings.lines.max_changes:
        require_sound([f"it changes {len(changes)} routes"])
