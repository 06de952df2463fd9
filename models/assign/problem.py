"""The service and the demand as arrays.

A call is one stop of one pattern; a pattern's calls are numbered in order, and each stands for the segment
that leaves it. A platform is the calls among which a waiting passenger takes the first vehicle.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.assignment import AssignmentSettings
from transitplan.schemas.views.demand import period_demand
from transitplan.schemas.views.network import directed_links

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]


class Groups(NamedTuple):
    """Group g is `members[start[g]:start[g + 1]]`."""

    start: Indices
    members: Indices


class Network(NamedTuple):
    is_zone: Flags
    arrivals: Groups  # of the calls where passengers can alight, by stop
    walks_in: Groups  # of walks, by the stop they lead to
    platform_start: Indices  # where each platform's room begins in an array with a place for every call
    call_stop: Indices
    call_platform: Indices
    is_first: Flags
    may_board: Flags
    may_alight: Flags
    frequency: Floats  # vehicles a minute
    minutes_to_board: Floats  # on a clock that runs along the pattern
    minutes_to_alight: Floats
    walk_from: Indices
    walk_to: Indices
    walk_minutes: Floats
    wait_factor: float


class Demand(NamedTuple):
    destinations: Indices
    pairs_to: Groups  # by destination stop
    origin: Indices
    passengers: Floats


@dataclass(frozen=True)
class Problem:
    """The rows of `calls`, `walks` and `pairs` are in the order of the arrays."""

    calls: pd.DataFrame
    walks: pd.DataFrame
    pairs: pd.DataFrame
    network: Network
    demand: Demand
    settings: AssignmentSettings


def build_problem(tables: Tables, settings: Settings) -> Problem:
    calls = _calls(tables, settings)
    walks = directed_links(tables["links"], "walk")
    pairs = period_demand(tables["demand"], settings)
    network = _network(tables["stops"], calls, walks, settings.assignment)
    return Problem(calls, walks, pairs, network, _demand(tables["stops"], pairs), settings.assignment)


def _calls(tables: Tables, settings: Settings) -> pd.DataFrame:
    patterns = tables["patterns"]
    trips = patterns["trips_per_hour"] * settings.period_minutes / 60
    places = patterns["capacity"] * trips
    if settings.assignment.line_capacity is not None:
        line_trips = trips.groupby([patterns["line_id"], patterns["direction"]]).transform("sum")
        places = settings.assignment.line_capacity * trips / line_trips
    calls = patterns.assign(capacity=places).reset_index(drop=True).reset_index(names="pattern")
    calls = calls.merge(tables["pattern_stops"]).sort_values(["pattern", "sequence"], ignore_index=True)
    following = calls.groupby("pattern")[["stop_id", "run_minutes"]].shift(-1)
    return calls.assign(to_stop=following["stop_id"], segment_minutes=following["run_minutes"].fillna(0))


def _network(
    stops: pd.DataFrame, calls: pd.DataFrame, walks: pd.DataFrame, settings: AssignmentSettings
) -> Network:
    call_stop, walk_to = _numbers(stops, calls["stop_id"]), _numbers(stops, walks["to_stop"])
    shared_by = ["stop_id", "line_id"] if settings.model == "single_line" else ["stop_id"]
    platforms = calls.groupby(shared_by, sort=False)
    platform = np.array(platforms.ngroup(), np.int32)
    is_first = np.array(~calls["pattern"].duplicated())
    may_alight = np.array(calls["may_alight"]) & ~is_first
    departure = (calls["run_minutes"] + calls["dwell_minutes"]).groupby(calls["pattern"]).cumsum()
    return Network(
        is_zone=np.array(stops["kind"] == "zone"),
        arrivals=_groups(np.where(may_alight, call_stop, -1), len(stops)),
        walks_in=_groups(walk_to, len(stops)),
        platform_start=_groups(platform, platforms.ngroups).start,
        call_stop=call_stop,
        call_platform=platform,
        is_first=is_first,
        may_board=np.array(calls["may_board"]),
        may_alight=may_alight,
        frequency=np.array(calls["trips_per_hour"] / 60),
        minutes_to_board=np.array(departure),
        minutes_to_alight=np.array(departure - calls["dwell_minutes"] + settings.alight_minutes),
        walk_from=_numbers(stops, walks["from_stop"]),
        walk_to=walk_to,
        walk_minutes=np.array(walks["minutes"]),
        wait_factor=float(settings.wait_factor),
    )


def _demand(stops: pd.DataFrame, pairs: pd.DataFrame) -> Demand:
    destination = _numbers(stops, pairs["destination"])
    return Demand(
        destinations=np.unique(destination),
        pairs_to=_groups(destination, len(stops)),
        origin=_numbers(stops, pairs["origin"]),
        passengers=np.array(pairs["passengers"]),
    )


def _numbers(stops: pd.DataFrame, stop_ids: pd.Series) -> Indices:
    return pd.Index(stops["stop_id"]).get_indexer(stop_ids).astype(np.int32)


def _groups(group_of: Indices, count: int) -> Groups:
    """A negative number is in no group."""
    members = np.argsort(group_of, kind="stable")
    start = np.searchsorted(group_of[members], np.arange(count + 1))
    return Groups(start.astype(np.int32), members.astype(np.int32))
