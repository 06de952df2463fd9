"""Timetables of our own lines, which keep to the fleet and the hours and come with their trips and score."""

import time
from dataclasses import replace
from functools import cache

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.periodic.annealing import LEAST_SECONDS, leaving_time_to_finish
from transitplan.models.common.periodic.travellers import read_travellers
from transitplan.models.route.check import evaluate
from transitplan.models.route.passengers.sample import MOST_IN_FULL
from transitplan.models.score import score_timetable
from transitplan.models.timetable import by_slack
from transitplan.models.timetable.check import rescored
from transitplan.models.timetable.feasibility.first import Conflict, first_timetable
from transitplan.models.timetable.feasibility.messages import conflict_error, start_error
from transitplan.models.timetable.limits import Limits, without_stretching
from transitplan.models.timetable.problem import Array, Problem, event_times, read_problem
from transitplan.models.timetable.shifting.board import Board
from transitplan.models.timetable.shifting.retiming import retimed
from transitplan.models.timetable.shifting.start import departure_times
from transitplan.models.timetable.shifting.thrift import thrifty
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.demand import period_demand

# Of the time: for the search, where the score must still be worked out, and where a fleet must be met too.
SEARCH_SHARE, SEARCH_SHARE_UNDER_A_LIMIT = 0.92, 0.8
# The lines' own departures are good already, so the search stays near them.
PLANNED_HEAT = 0.15
NOT_STRETCHED = "Vehicles run and stand no longer than they must."


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    problem = read_problem(tables)
    limits = Limits(problem, settings)
    limits.require_possible()
    if settings.timetable.model == "score":
        result = _for_the_score(problem, limits, tables, settings, deadline)
    else:
        result = score_timetable(_by_slack(problem, limits, tables, settings, deadline), tables, settings)
    limits.require_kept(result.figures)
    return result


def _for_the_score(
    problem: Problem, limits: Limits, tables: Tables, settings: Settings, deadline: Deadline
) -> Result:
    began = time.monotonic()
    times, is_planned = _start(problem, tables, settings, deadline)
    board = Board(problem, times, tables, settings)
    travellers = read_travellers(tables, settings, board.garage.ticks, board.events)
    searching = leaving_time_to_finish(deadline, time.monotonic() - began)
    heat = PLANNED_HEAT if is_planned else 1
    routes = retimed(board, board.routes, travellers, limits.vehicles, settings, searching, heat=heat)
    times = board.times(board.shifts(routes))
    result = score_timetable(rescored(Result(Status.FEASIBLE), times, tables), tables, settings)
    minutes = result.figures["travel_minutes"] * result.tables["journeys"]["passengers"].sum()
    deadline.report(minutes)
    return replace(result, objective=minutes)


def _start(problem: Problem, tables: Tables, settings: Settings, deadline: Deadline) -> tuple[Array, bool]:
    """Times that keep all bounds, and whether they were planned for the score already."""
    if "timetable" in tables:
        if len(broken := evaluate(tables, tables["timetable"]).violations):
            raise start_error(tables, broken)
        return event_times(tables, tables["timetable"]), False
    times = departure_times(problem, tables, settings)
    if problem.keeps_bounds(times):
        return times, "line_departures" in tables
    known = event_times(tables, tables["headway_times"]) if "headway_times" in tables else times
    found = first_timetable(problem, known, settings.search.seed, deadline)
    if isinstance(found, Conflict):
        raise conflict_error(tables, found)
    return found[0].event_times(found[1]), False


def _by_slack(
    problem: Problem, limits: Limits, tables: Tables, settings: Settings, deadline: Deadline
) -> Result:
    is_limited, seconds = np.isfinite(limits.vehicles), deadline.remaining
    searching = deadline.within(seconds * (SEARCH_SHARE_UNDER_A_LIMIT if is_limited else SEARCH_SHARE))
    finishing = deadline.within(seconds * (1 + SEARCH_SHARE) / 2, quiet=True)
    fleet = int(limits.vehicles) if is_limited else None
    if limits.may_fix_times(tables) and (limits.are_hours_tight or _is_sampled(tables, settings)):
        result = by_slack.solve(without_stretching(tables), settings, searching, fleet, is_exact=False)
        result = replace(result, notes=(*result.notes, NOT_STRETCHED))
    else:
        result = by_slack.solve(tables, settings, searching, fleet, is_exact=False)
    found = event_times(tables, result.tables["timetable"])
    times = found
    if len(tables.get("routed_demand", ())):
        weights = result.tables["activity_loads"]["passengers"].to_numpy()
        times = _leaner(problem, found, weights, limits, tables, settings, finishing.at_least(LEAST_SECONDS))
    times = _within(problem, times, limits, tables, settings)
    return result if np.array_equal(times, found) else rescored(result, times, tables)


def _is_sampled(tables: Tables, settings: Settings) -> bool:
    """A search that sees only some passengers would hold vehicles at the expense of the others."""
    return (
        len(tables["events"]) * period_demand(tables["demand"], settings)["origin"].nunique() > MOST_IN_FULL
    )


def _leaner(
    problem: Problem,
    times: Array,
    weights: Array,
    limits: Limits,
    tables: Tables,
    settings: Settings,
    deadline: Deadline,
) -> Array:
    """Without idle vehicles and then, at the passengers' expense, without those beyond the fleet."""
    board = Board(problem, times, tables, settings)
    travellers = cache(lambda: read_travellers(tables, settings, board.garage.ticks, board.events))
    routes = thrifty(board, weights, travellers, deadline)
    if board.garage.count(routes) > limits.vehicles:
        routes = retimed(
            board, routes, travellers(), limits.vehicles, settings, deadline, heat=0, until_it_fits=True
        )
    return board.times(board.shifts(routes))


def _within(problem: Problem, times: Array, limits: Limits, tables: Tables, settings: Settings) -> Array:
    """The lines were planned to fit, so their own departures stand in for times that do not."""

    def excess(some: Array) -> tuple[float, float]:
        vehicles = Board(problem, some, tables, settings).vehicles if np.isfinite(limits.vehicles) else 0
        hours = limits.hours_of(some) - max(limits.hours, limits.hours_of(None))
        return max(vehicles - limits.vehicles, 0), max(hours, 0)

    if not any(found := excess(times)):
        return times
    planned = departure_times(problem, tables, settings)
    return planned if problem.keeps_bounds(planned) and excess(planned) < found else times
