"""A network as the kernels read it. A *course* is a part of a route between two turning points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.common.vectors import WIDTH
from transitplan.models.score.problem import row_starts
from transitplan.models.short_turn.inputs.network import Link
from transitplan.models.short_turn.network.duties import Pool
from transitplan.models.short_turn.network.outcome import Outcome
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.network.surroundings import Handover
from transitplan.models.short_turn.problem import TOLERANCE, Service
from transitplan.models.solver.program import Floats

DOOR_MARGIN = 1.25  # on the longest that a periodic train's passengers take at a stop
NEVER = 4_000_000  # seconds; 32 bits still hold its quarters
COURSE = np.dtype(
    [(name, "i4") for name in ("route", "line", "first", "first_call", "calls")]
    + [(name, "i4") for name in ("origin", "goal", "from_pool", "to_pool", "seconds")]
    + [("capacity", "f4"), ("km", "f4"), ("is_lap", "?")],
    align=True,
)
# `link` and `run` lead to the call. Its dwell is the usual one, and up to `most_hold` more.
CALL = np.dtype(
    [*((name, "i4") for name in ("stop", "link", "run", "dwell", "most_hold")), ("passes", "?")], align=True
)
# `staying` are those who stay on board after it, under the timetable.
LINK = np.dtype([("staying", "f8"), ("is_regular", "?")], align=True)
POOL = np.dtype([("has_depot", "?"), ("is_terminal", "?")])
EVENT = np.dtype([("pool", "i4"), ("time", "i4"), ("is_start", "?")], align=True)


@dataclass(frozen=True)
class Anchored(Service):
    """A periodic trip that also serves passengers outside the window: it may only be moved a little."""

    anchor: float


class Limits(NamedTuple):
    window: float
    deadline: float
    least_headway: int
    longest_headway: int
    least_turn: int
    longest_turn: int
    step: int
    moments: int  # into which the table of arrivals cuts the window
    fleet: int  # beyond the trains that earlier trips hand over
    most_standing: int
    most_seconds: float
    door_seconds: float
    change_penalty: int
    km_price: float
    counts_riding: bool
    may_skip: bool


class Layout(NamedTuple):
    limits: Limits
    courses: Array  # in the order of their origins, and then their goals
    first_course: Array  # by origin x stops + goal
    calls: Array
    turning: Array  # stops
    pools: Array
    links: Array
    around: Array  # when earlier periodic trips end, and later ones start
    change: Array  # by stop
    lanes: int  # the stops, rounded up to whole vectors
    arrived: Array  # flat: moment, origin, lane
    onward: Array
    single: Array  # from `lanes - stop`: 0 at that stop, else never


def make_layout(periodic: Outcome, handovers: Sequence[Handover]) -> Layout:
    metro, network = periodic.metro, periodic.metro.network
    stops = len(network.stop_ids)
    links = {
        link: at for at, link in enumerate(sorted({link for route in network.routes for link in route.links}))
    }
    calls, numbers = _calls(metro, _usual_dwells(periodic), links), dict[Pool, int]()
    courses = _courses(metro, calls, numbers)
    events = [(numbers[pool], round(time * 60), is_needed) for pool, time, is_needed in handovers]
    lanes = -(-stops // WIDTH) * WIDTH
    return Layout(
        limits=_limits(metro, sum(not each.is_needed for each in handovers)),
        courses=courses,
        first_course=row_starts(courses["origin"] * stops + courses["goal"], stops * stops),
        calls=calls,
        turning=np.unique(np.r_[courses["origin"], courses["goal"]]),
        pools=np.array(
            [(network.has_depot[pool[0]], network.is_terminal[pool[0]]) for pool in numbers], POOL
        ),
        links=_links(periodic, links),
        around=np.sort(np.array(events, EVENT), order="time"),
        change=(metro.change_minutes * 60).clip(max=NEVER).round().astype(np.int64),
        lanes=lanes,
        arrived=np.pad(metro.arrived.astype(np.float32), [(0, 0), (0, 0), (0, lanes - stops)]).ravel(),
        onward=metro.onward,
        single=np.where(np.arange(2 * lanes) == lanes, 0, NEVER).astype(np.float32),
    )


def _limits(metro: Metro, handed_over: int) -> Limits:
    rules, given = metro.task.rules, metro.task.rules.given
    (least_headway, longest_headway), (least_turn, longest_turn) = (
        (math.ceil(least * 60 - TOLERANCE), math.floor(longest * 60 + TOLERANCE))
        for least, longest in (given.headway_minutes, rules.turn)
    )
    return Limits(
        window=float(metro.window * 60),
        deadline=float(metro.deadline * 60),
        least_headway=least_headway,
        longest_headway=longest_headway,
        least_turn=least_turn,
        longest_turn=longest_turn,
        step=given.step_seconds or 1,
        moments=len(metro.arrived) - 1,
        fleet=int(metro.task.fleet) - handed_over,
        most_standing=given.max_standing_trains or 0,
        most_seconds=float(metro.task.most_minutes * 60),
        door_seconds=rules.door_minutes * 60,
        change_penalty=round(rules.change_penalty * 60),
        km_price=float(given.minutes_per_train_km),
        counts_riding=rules.counts_riding,
        may_skip=given.stop_skipping,
    )


def _usual_dwells(periodic: Outcome) -> list[Floats]:
    """By route and call: the least, or what the passengers need with a margin."""
    metro, flows = periodic.metro, periodic.flows
    busiest = [np.zeros(len(route.stops)) for route in metro.network.routes]
    for service, boarding, alighting in zip(periodic.schedule, flows.boarding, flows.alighting, strict=True):
        np.maximum(busiest[service.direction], boarding + alighting, out=busiest[service.direction])
    return [
        (np.ceil(most * metro.task.rules.door_minutes * DOOR_MARGIN * 60 - TOLERANCE) / 60).clip(
            metro.least_dwell[route.stops], metro.longest_dwell[route.stops]
        )
        for route, most in zip(metro.network.routes, busiest, strict=True)
    ]


def _links(periodic: Outcome, numbers: dict[Link, int]) -> Array:
    metro, flows, links = periodic.metro, periodic.flows, np.zeros(len(numbers), LINK)
    links["is_regular"] = [link in metro.regular for link in numbers]
    for service, alighting, load in zip(periodic.schedule, flows.alighting, flows.load, strict=True):
        own = [numbers[link] for link in metro.route(service).links]
        np.add.at(links["staying"], own, load[:-1] - alighting[1:])
    return links


def _calls(metro: Metro, dwells: list[Floats], links: dict[Link, int]) -> Array:
    parts = []
    for route, dwell in zip(metro.network.routes, dwells, strict=True):
        calls = np.zeros(len(route.stops), CALL)
        calls["stop"], calls["passes"], calls["run"] = route.stops, route.passes, (route.run * 60).round()
        calls["link"][1:], calls["dwell"] = [links[link] for link in route.links], (dwell * 60).round()
        calls["most_hold"] = (metro.longest_dwell[route.stops] * 60).round() - calls["dwell"]
        parts.append(calls)
    return np.concatenate(parts, dtype=CALL)


def _courses(metro: Metro, calls: Array, numbers: dict[Pool, int]) -> Array:
    """Also numbers the pools."""
    network, rows, offset = metro.network, [], 0
    for number, route in enumerate(network.routes):
        own = calls[offset : offset + len(route.stops)]
        for first, last in combinations([at for at in range(len(own)) if metro.may_end(route, at)], 2):
            ends = [
                numbers.setdefault(network.pool(route, first, last, at), len(numbers)) for at in (first, last)
            ]
            seconds = (
                own["run"][first + 1 : last + 1].sum()
                + (own["dwell"] * ~own["passes"])[first + 1 : last].sum()
            )
            where = number, network.line_ids.index(route.line_id), first, offset + first, last - first + 1
            size = seconds, route.capacity, route.km[first + 1 : last + 1].sum(), route.is_lap(first, last)
            rows.append((*where, route.stops[first], route.stops[last], *ends, *size))
        offset += len(own)
    return np.sort(np.array(rows, COURSE), order=["origin", "goal"])
