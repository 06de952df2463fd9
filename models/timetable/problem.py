"""The stage's tables as arrays. Events, activities and stops are known by their positions."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from transitplan.schemas.result import Tables

Array: TypeAlias = NDArray[Any]

PASSENGER_ACTIVITIES = ("drive", "wait", "change")


class Walks(NamedTuple):
    """For each stop, the events at which journeys from it can begin, or journeys to it can end."""

    first: Array
    event: Array
    duration: Array


class Demand(NamedTuple):
    """Pairs in the order of their origins."""

    origin: Array
    destination: Array
    passengers: Array
    boardings: Walks
    alightings: Walks


@dataclass(frozen=True)
class Problem:
    period: int
    units_per_minute: float
    change_penalty: float
    events: pd.DataFrame
    service: Array  # of each event: a number for its line and direction
    kind: pd.Categorical
    tail: Array
    head: Array
    lower: Array
    span: Array  # the most slack allowed; a whole period is never needed
    weight: Array
    demand: Demand | None

    @property
    def binding(self) -> Array:
        """The activities that some timetables break."""
        return np.flatnonzero(self.span < self.period - 1)

    @property
    def travelled(self) -> Array:
        return np.flatnonzero(self.kind.isin(PASSENGER_ACTIVITIES))

    @property
    def penalty(self) -> Array:
        return self.change_penalty * (self.kind == "change")

    def slack(self, times: Array, activities: Array | slice = slice(None)) -> Array:
        difference = times[self.head[activities]] - times[self.tail[activities]]
        return (difference - self.lower[activities]) % self.period

    def keeps_bounds(self, times: Array) -> bool:
        return bool((self.slack(times) <= self.span).all())


def read_problem(tables: Tables) -> Problem:
    clock, activities = tables["clock"].iloc[0], tables["activities"]
    events = tables["events"].reset_index(drop=True)
    period, ids = int(clock["period"]), pd.Index(events["event_id"])
    lower = activities["lower"].to_numpy(np.int64)
    return Problem(
        period=period,
        units_per_minute=float(clock["units_per_minute"]),
        change_penalty=float(clock["change_penalty"]),
        events=events,
        service=group_numbers(events[["line_id", "direction"]]),
        kind=pd.Categorical(activities["type"]),
        tail=ids.get_indexer(activities["from_event"]),
        head=ids.get_indexer(activities["to_event"]),
        lower=lower,
        span=np.minimum(activities["upper"].to_numpy(np.int64) - lower, period - 1),
        weight=activities["passengers"].to_numpy(np.float64),
        demand=_read_demand(tables, events) if "routed_demand" in tables else None,
    )


def event_times(tables: Tables, timetable: pd.DataFrame) -> Array:
    """In the order of the events, and within the period. An event without a time gets 0."""
    times = tables["events"]["event_id"].map(timetable.set_index("event_id")["time"])
    return times.fillna(0).to_numpy(np.int64) % tables["clock"]["period"].item()


def group_numbers(frame: pd.DataFrame) -> Array:
    """Equal rows get equal numbers, counting from 0."""
    return np.array(frame.groupby(list(frame), sort=False, dropna=False).ngroup())


def row_starts(rows: Array, count: int) -> Array:
    """Where each row begins once the entries are sorted by row, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=count))])


def _read_demand(tables: Tables, events: pd.DataFrame) -> Demand:
    pairs = tables["routed_demand"].query("passengers > 0 and origin != destination")
    stops = pd.Index(pd.concat([pairs["origin"], pairs["destination"]]).unique())
    access = pd.concat(
        [pd.DataFrame({"from_stop": stops, "to_stop": stops, "duration": 0}), tables.get("access")]
    )
    origin, destination = stops.get_indexer(pairs["origin"]), stops.get_indexer(pairs["destination"])
    order = np.argsort(origin, kind="stable")

    def walks(event_type: str, outer: str, inner: str) -> Walks:
        is_open = (events["type"] == event_type) & events["for_passengers"]
        served = events.loc[is_open, "stop_id"].rename(inner).rename_axis("event")
        found = access[access[outer].isin(stops)].merge(served.reset_index(), on=inner)
        found = found.assign(stop=stops.get_indexer(found[outer])).sort_values(["stop", "event"])
        first = row_starts(found["stop"].to_numpy(), len(stops))
        return Walks(first, np.array(found["event"], np.int64), np.array(found["duration"], np.float64))

    return Demand(
        origin[order],
        destination[order],
        pairs["passengers"].to_numpy(np.float64)[order],
        walks("departure", "from_stop", "to_stop"),
        walks("arrival", "to_stop", "from_stop"),
    )
