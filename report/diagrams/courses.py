"""A route's courses: stops in order, onto which its directions and variants are laid."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

import networkx as nx
import pandas as pd

from transitplan.schemas.result import Tables

MOST_PANELS = 4


class Directed(Protocol):
    @property
    def direction(self) -> int: ...
    @property
    def stops(self) -> list[str]: ...


Way = TypeVar("Way", bound=Directed)


def by_course(
    runs: Iterable[Way], known: Iterable[list[str]] = (), least_share: float = 1
) -> list[tuple[list[str], list[Way]]]:
    """A run with less than `least_share` of its stops on any longer course has a course of its own."""
    courses: list[tuple[list[str], list[Way]]] = [(course, []) for course in known]
    for run in sorted(runs, key=lambda run: (-len(run.stops), run.direction)):
        shared = [len(places_on(course, run)) for course, _ in courses]
        if max(shared, default=0) >= least_share * len(run.stops):
            courses[shared.index(max(shared))][1].append(run)
        else:
            courses.append((run.stops[::-1] if run.direction else run.stops, [run]))
    return [(course, own) for course, own in courses if own]


def panels(place: str) -> list[str]:
    """The places in a section for a figure of each course."""
    return [place, *(f"{place}-{number}" for number in range(2, MOST_PANELS + 1))]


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
    return {
        line_id: _in_order(track, calls[calls["line_id"] == line_id]) for line_id, track in tracks.items()
    }


def _in_order(track: nx.DiGraph, hops: pd.DataFrame) -> list[str]:
    """A line that comes to a stop twice has the stops of its longest service."""
    if nx.is_directed_acyclic_graph(track):
        return list(nx.topological_sort(track))
    longest = hops[hops["service_id"] == hops["service_id"].value_counts().idxmax()]
    return [longest["previous"].iloc[0], *longest["stop_id"]][:: -1 if longest["direction"].iloc[0] else 1]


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
