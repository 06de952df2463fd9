"""Today's service: a line for each sequence of stations that a route's trips follow."""

from collections import Counter
from collections.abc import Iterator
from itertools import count, pairwise
from typing import NamedTuple

import pandas as pd

from transitplan.formats.gtfs.hops import weighted_mean
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES
from transitplan.schemas.views.network import ENDS

# A line whose time differs by less than this keeps the link's, which is what planned lines get.
OWN_TIME_MINUTES = 1
OWN_TIME_SHARE = 0.2

Stops = tuple[str, ...]


class Course(NamedTuple):
    runs: float
    stops: Stops
    one_way: bool


def read_lines(trips: pd.DataFrame, hops: pd.DataFrame, hours: float) -> dict[str, pd.DataFrame]:
    routes = trips.drop_duplicates("route_id").set_index("route_id")
    labels = _labels(routes)
    taken, lines, calls = set(labels), [], []
    for route, runs in _runs_by_route(trips, hops).items():
        label, mode = labels[route], routes.loc[route, "mode"]
        variants = (f"{label}-{number}" for number in count(2))
        for place, course in enumerate(
            sorted(_courses(runs), key=lambda course: (-course.runs, -len(course.stops)))
        ):
            line_id = next(name for name in variants if name not in taken) if place else label
            taken.add(line_id)
            lines.append((line_id, round(course.runs / hours, 4), course.one_way, mode))
            calls += [(line_id, route, course.one_way, *ends) for ends in pairwise((None, *course.stops))]
    line_stops = pd.DataFrame(calls, columns=["line_id", "route_id", "one_way", *ENDS])
    line_stops = line_stops.assign(
        sequence=line_stops.groupby("line_id").cumcount() + 1,
        stop_id=line_stops["to_stop"],
        minutes=_own_minutes(line_stops, hops),
    )
    line_rows = pd.DataFrame(lines, columns=["line_id", "trips_per_hour", "one_way", "mode"])
    return {"lines": LINES.frame(line_rows), "line_stops": LINE_STOPS.frame(line_stops)}


def _labels(routes: pd.DataFrame) -> pd.Series:
    """The names that passengers know, where they tell the routes apart; else the routes' ids."""
    ids, names = routes.index.to_series(), routes["route_short_name"]
    return names.mask(names.duplicated(keep=False) | names.isin(ids)).fillna(ids)


def _runs_by_route(trips: pd.DataFrame, hops: pd.DataFrame) -> dict[str, Counter[Stops]]:
    sequences: dict[str, list[str]] = {}
    for trip, tail, head in zip(*(hops[name].tolist() for name in ["trip_id", *ENDS]), strict=True):
        sequences.setdefault(trip, [tail]).append(head)
    runs: dict[str, Counter[Stops]] = {}
    for trip, route, trip_runs in trips[["route_id", "runs"]].itertuples():
        if trip in sequences:
            runs.setdefault(route, Counter())[tuple(sequences[trip])] += trip_runs
    return runs


def _courses(runs: Counter[Stops]) -> Iterator[Course]:
    """Opposite sequences make a two-way line, and the surplus of either a one-way line."""
    done = set()
    for stops, out in runs.items():
        if stops in done:
            continue
        done.add(reverse := stops[::-1])
        back = runs[reverse] if reverse != stops else 0
        # A difference of one trip comes from where the window happens to end.
        if back and abs(out - back) <= 1:
            yield Course((out + back) / 2, stops, one_way=False)
            continue
        if back:
            yield Course(min(out, back), stops, one_way=False)
        yield Course(abs(out - back), stops if out > back else reverse, one_way=True)


def _own_minutes(calls: pd.DataFrame, hops: pd.DataFrame) -> pd.Series:
    usual = calls.join(weighted_mean(hops, "minutes", ENDS), on=ENDS)["minutes"]
    by_route = weighted_mean(hops, "minutes", ["route_id", *ENDS])
    out, back = (calls.join(by_route, on=["route_id", *ends])["minutes"] for ends in (ENDS, ENDS[::-1]))
    differs = (out - usual).abs() > (OWN_TIME_SHARE * usual).clip(lower=OWN_TIME_MINUTES)
    return out.where(calls["one_way"], (out + back) / 2).round(2).where(differs)
