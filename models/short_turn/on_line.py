"""Scheduling one simple two-way line, and the services that its schedule is compared with."""

from itertools import pairwise

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.exact.programme import require_small, solve_exactly
from transitplan.models.short_turn.inputs.corridor import Corridor, Line, build_line
from transitplan.models.short_turn.inputs.operated import Operated, periodic_service, todays_service
from transitplan.models.short_turn.inputs.periodic import periodic_schedule
from transitplan.models.short_turn.inputs.task import Task
from transitplan.models.short_turn.output.account import Figures, Scheduled
from transitplan.models.short_turn.output.outcome import Outcome, confirm, judge
from transitplan.models.short_turn.problem import Service, cycle_minutes, is_ridden, least_fleet, trip_minutes
from transitplan.models.short_turn.search.baseline import best_even_service
from transitplan.models.short_turn.search.hourly import best_hourly_service
from transitplan.models.short_turn.search.line import improve
from transitplan.models.short_turn.simulation.simulator import Scored
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings

SECONDS_PER_CALL = 6e-5  # to check and write out one stop of one service
SEARCH_SHARE = 0.1  # of the time, ahead of the exact model
PROVEN = 1e-6


def schedule_line(
    corridor: Corridor, task: Task, tables: Tables, settings: Settings, deadline: Deadline
) -> Scheduled | str:
    """Or why it cannot be done."""
    line, is_exact = build_line(corridor, task), settings.short_turn.model == "exact"
    if is_exact:
        require_small(line.problem)
    if not (even := even_services(line, deadline)):
        return _misfit(line)
    rivals, best = rivals_on_line(line, even, task, tables, settings), min(even, key=_rounded)
    deadline.report(best.objective)
    deadline = deadline.within(
        deadline.remaining - SECONDS_PER_CALL * len(best.schedule) * line.problem.stops
    )
    starts = [best.schedule, *([periodic_schedule(tables, line)] if "timetable" in tables else [])]
    searching = deadline.within(SEARCH_SHARE * deadline.remaining) if is_exact else deadline
    if not deadline.interrupted:
        found = improve(line.problem, starts, settings.search, searching, deadline.report)
        best = min(best, confirm(line, found), key=_rounded)
    bound = None
    if is_exact:
        proving = deadline.within(deadline.remaining, quiet=True)
        schedule, bound = solve_exactly(
            line.problem, Scored(best.objective, best.schedule), settings.search, proving
        )
        exact = judge(line, sorted(schedule, key=lambda service: service.start))
        best = exact if not exact.breaches and exact.objective < best.objective * (1 - PROVEN) else best
    return Scheduled(best.account(), even[0].account(), rivals, bound, line.problem.step)


def even_services(line: Line, deadline: Deadline) -> list[Outcome]:
    """With the best headway for the whole window, and for each hour. Empty if no headway keeps the rules."""
    if not (even := best_even_service(line.problem, deadline)):
        return []
    baseline, hourly = (
        confirm(line, even),
        best_hourly_service(line.problem, line.window.start, even, deadline),
    )
    return [baseline, baseline if hourly is even else confirm(line, hourly)]


def rivals_on_line(
    line: Line, even: list[Outcome], task: Task, tables: Tables, settings: Settings
) -> dict[str, Figures]:
    links = {link for way in (0, 1) for link in pairwise(line.corridor.stops_towards(way))}
    operated = {"today": todays_service(tables, settings, links, task)}
    if "timetable" in tables:
        operated["periodic"] = periodic_service(tables, settings, line.corridor.line_ids, task)
    replayed = {name: _replayed(line, service) for name, service in operated.items() if service}
    return replayed | ({"hourly": even[1].figures} if even else {})


def _replayed(line: Line, operated: Operated) -> Figures:
    """As they run, whatever rules they break."""
    calls = operated.calls
    operated = operated._replace(calls=calls[(calls["end"] > 0) & (calls["start"] <= line.problem.deadline)])
    outcome = judge(line, [each for trip in operated.each_trip() if (each := _service(line, trip))])
    used = [
        each
        for each, boarding in zip(outcome.schedule, outcome.flows.boarding, strict=True)
        if is_ridden(each.start, each.end, boarding, line.problem.window)
    ]
    return judge(line, used).figures._replace(trains=operated.trains)


def _service(line: Line, calls: pd.DataFrame) -> Service | None:
    """None for a trip that goes to and fro."""
    for direction in (0, 1):
        stops = pd.Index(line.corridor.stops_towards(direction)).get_indexer(calls["stop_id"])
        if (np.diff(stops) > 0).all():
            zone = np.arange(stops[0], stops[-1] + 1)
            arrival, departure = (
                np.interp(zone, stops, calls[column]) for column in ("arrival", "departure")
            )
            return Service(direction, int(stops[0]), arrival, departure, ~np.isin(zone, stops))
    return None


def _rounded(outcome: Outcome) -> float:
    return round(outcome.objective, 6)


def _misfit(line: Line) -> str:
    problem = line.problem
    if problem.fleet < (needed := least_fleet(problem)):
        return (
            f"a round trip takes {cycle_minutes(problem):.1f} minutes, so a train every "
            f"{problem.longest_headway:g} minutes needs a fleet of {needed}, and it has {problem.fleet}; "
            "raise short_turn.fleet or the longest of short_turn.headway_minutes"
        )
    if trip_minutes(problem).sum() * problem.window / problem.longest_headway > problem.most_minutes:
        return (
            f"a train every {problem.longest_headway:g} minutes takes more hours than the plan leaves it; "
            "raise fleet.hours or the longest of short_turn.headway_minutes"
        )
    return (
        f"with the time that its passengers take at the doors, a fleet of {problem.fleet} cannot keep "
        "the bounds; raise short_turn.fleet or short_turn.doors, or widen the bounds on headway and dwell"
    )
