"""A plan as the tables `lines`, `line_stops` and `line_departures`."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import pandas as pd

from transitplan.models.lines.travel_time.itineraries import PlannedRoute
from transitplan.models.lines.travel_time.problem import Problem
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.lines import LINE_DEPARTURES
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES


class Label(NamedTuple):
    route_id: str
    line_ids: tuple[str, ...]  # of each course


def labels(routes: Sequence[PlannedRoute], problem: Problem, tables: Tables) -> dict[PlannedRoute, Label]:
    """A route that survives keeps its name, altered or not. The busiest new route gets the first number."""
    ancestors, forbid = problem.rules.lineage.ancestors(routes), problem.settings.lines.forbid
    named = [old.name for old in (*problem.library, *problem.rules.lineage.today) if old.name]
    taken = {name for old in named for name in (old.route_id, *old.line_ids)} | {
        *forbid,
        *_ids_in_use(tables),
    }
    prefix, found = "N" if problem.rules.lineage.today else "L", {}
    for route in sorted(routes, key=lambda route: -route.used[0]):
        old = route.itinerary if route.itinerary.name else ancestors.get(route)
        if old is route.itinerary and old.name:
            found[route] = Label(old.name.route_id, old.name.line_ids)
        elif old and old.name and not old.is_named_in(forbid):
            found[route] = Label(old.name.route_id, _line_ids(route, old.name.line_ids, taken, problem))
        else:
            route_id = _first_free((f"{prefix}{number}" for number in count(1)), taken)
            found[route] = Label(route_id, _line_ids(route, (route_id,), taken, problem))
    return found


def plan_tables(named: dict[PlannedRoute, Label], problem: Problem) -> dict[str, pd.DataFrame]:
    lines, calls, departures = [], [LINE_STOPS.frame()], []
    for route, label in sorted(named.items(), key=lambda item: item[1].line_ids):
        is_two_way = len(set(label.line_ids)) < len(label.line_ids)
        for number, (line_id, run) in enumerate(zip(label.line_ids, route.runs, strict=True)):
            minute = run.starts[0] / problem.garage.ticks.per_minute
            departures.append({"line_id": line_id, "direction": number * is_two_way, "minute": minute})
            if not (is_two_way and number):
                capacity, mode, _ = route.itinerary.vehicle
                lines.append(
                    {
                        "line_id": line_id,
                        "trips_per_hour": len(run.starts) * 60 / problem.settings.period_minutes,
                    }
                    | {
                        "capacity": capacity,
                        "mode": mode,
                        "one_way": not is_two_way,
                        "route_id": label.route_id,
                    }
                )
                calls.append(_calls(route, number, line_id, problem))
    return {
        "lines": LINES.frame(lines),
        "line_stops": pd.concat(calls, ignore_index=True),
        "line_departures": LINE_DEPARTURES.frame(departures),
    }


def _ids_in_use(tables: Tables) -> Iterator[str]:
    """Also of routes that run only at other times of day."""
    for table, column in (("routes", "route_id"), ("routes", "short_name"), ("today_trips", "line_id")):
        yield from tables[table][column].dropna() if table in tables else ()


def _first_free(names: Iterator[str], taken: set[str]) -> str:
    name = next(name for name in names if name not in taken)
    taken.add(name)
    return name


def _line_ids(
    route: PlannedRoute, inherited: tuple[str, ...], taken: set[str], problem: Problem
) -> tuple[str, ...]:
    """One line if the way back mirrors the way out, else one for each."""
    out, *back = route.itinerary.courses
    if not back or (back[0].stops == out.stops[::-1] and problem.network.runs_both_ways(out.stops)):
        return (inherited[0],) * len(route.runs)
    if len(set(inherited)) == 2:
        return inherited
    return inherited[0], _first_free((f"{inherited[0]}-{number}" for number in count(2)), taken)


def _calls(route: PlannedRoute, course: int, line_id: str, problem: Problem) -> pd.DataFrame:
    if name := route.itinerary.name:
        return name.line_stops[name.line_stops["line_id"] == line_id]
    way = route.itinerary.courses[course]
    stops, own = problem.network.stop_ids[list(way.stops)], problem.network.table.iloc[way.links]
    # A road that no link gives is known from a line that runs on it.
    lengths = {"minutes": own["own_minutes"], "km": own["km"].where(own["own_minutes"].notna())}
    calls = {"line_id": line_id, "sequence": range(1, len(stops) + 1), "stop_id": stops}
    return LINE_STOPS.frame(calls | {name: [None, *values] for name, values in lengths.items()})
