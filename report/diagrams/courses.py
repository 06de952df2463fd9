"""A line's course: its stops in order, onto which every way of running it is laid."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import networkx as nx

from transitplan.schemas.result import Tables


class Directed(Protocol):
    @property
    def direction(self) -> int: ...
    @property
    def stops(self) -> list[str]: ...


def longest_course(runs: Iterable[Directed]) -> list[str]:
    longest = max(runs, key=lambda run: len(run.stops))
    return longest.stops[::-1] if longest.direction else longest.stops


def scheduled_courses(tables: Tables) -> dict[str, list[str]]:
    """Of the lines that `short-turn` scheduled, where perhaps no service runs from end to end."""
    if "services" not in tables:
        return {}
    calls = tables["service_stops"].merge(tables["services"][["service_id", "line_id", "direction"]])
    calls = calls.sort_values(["service_id", "sequence"])
    calls = calls.assign(previous=calls.groupby("service_id")["stop_id"].shift()).dropna(subset="previous")
    tracks: dict[str, nx.DiGraph] = {}
    hops = calls[["line_id", "direction", "previous", "stop_id"]].drop_duplicates()
    for line_id, direction, *ends in hops.itertuples(index=False):
        tracks.setdefault(line_id, nx.DiGraph()).add_edge(*(ends[::-1] if direction else ends))
    return {line_id: list(nx.topological_sort(track)) for line_id, track in tracks.items()}


def places_on(course: Sequence[str], run: Directed) -> dict[int, int]:
    """For each of the run's stops that lies on the course, by its index: where."""
    last = len(course) - 1
    forwards = _scan(course, run.stops)
    backwards = {call: last - place for call, place in _scan(course[::-1], run.stops).items()}
    return max((backwards, forwards) if run.direction else (forwards, backwards), key=len)


def _scan(course: Sequence[str], stops: Sequence[str]) -> dict[int, int]:
    places, start = {}, 0
    for call, stop in enumerate(stops):
        try:
            places[call] = course.index(stop, start)
        except ValueError:
            continue
        start = places[call] + 1
    return places
