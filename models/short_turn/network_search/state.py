"""A schedule as the kernels hold it, with room to try a change and to undo it.

The services' hops from stop to stop are kept in order of departure, once as accepted and once as tried.
"""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array, inlined, step
from transitplan.models.common.vectors import WIDTH
from transitplan.models.short_turn.network_search.layout import NEVER, Anchored, Layout
from transitplan.models.short_turn.problem import Schedule, Service

NONE, SKIP = -1, -1  # in place of a course or service, and of a hold
SERVICE = np.dtype([(name, "i4") for name in ("course", "start", "end", "anchor", "clutter")])
# A hop `came` to its tail, departs, arrives, and `leaves` its head.
HOP = np.dtype(
    [(name, "i4") for name in ("came", "depart", "arrive", "leaves")]
    + [(name, "u2") for name in ("service", "link", "tail", "head")]
    + [(name, "?") for name in ("boards", "alights", "skips_tail", "skips_head", "is_first", "is_last")]
    + [("longest_stand", "u2")]
)
# The accepted schedule's `violation`, and what it would save if no train were full.
TALLY = np.dtype(
    [("edits", "i8"), ("accepted", "i8"), ("hops", "i8", 2), ("violation", "f8"), ("with_room", "f8")]
)


class State(NamedTuple):
    dice: Array
    tally: Array
    services: Array  # a free one has no course
    holds: Array  # [service, call of its course]: dwell beyond the usual, or SKIP
    is_edited: Array
    edited: Array  # the services that the trial changed; `saved` and `saved_holds` have them as they were
    saved: Array
    saved_holds: Array
    hops: Array  # [version, place]
    following: Array  # [version, service]: its train's next service
    preceding: Array
    blame: Array  # [version, service]: whether it is too close to another, or too far
    fresh: Array  # the hops of the edited services
    keys: Array


class Yard(NamedTuple):
    """Room for counting trains. The first axis of the arrays by pool is 0 for ends and 1 for starts."""

    counts: Array
    times: Array
    owners: Array
    stands: Array  # when the trains that turn at one place come, and when they go
    latest: Array  # by link: the last hop so far
    served: Array


class Crowd(NamedTuple):
    """Room for the passengers. The flat arrays have a row of lanes for each hop, service or stop."""

    by_hop: Array
    by_service: Array
    by_stop: Array
    queue: Array
    boarders: Array  # [hop, vector]: a bit for each destination
    leavers: Array
    later: Array  # by hop: the next to take passengers on at its tail
    caught: Array  # by hop: the first that can be caught at its head
    is_joined: Array  # by hop: whether passengers have changed to it
    earliest: Array  # by stop
    load: Array  # by service
    alighted: Array


def make_rooms(layout: Layout, services: int, dice: Array) -> tuple[State, Yard, Crowd]:
    calls, stops, lanes = int(layout.courses["calls"].max()), len(layout.change), layout.lanes
    hops, events = services * calls, (2, len(layout.pools), services + len(layout.around))
    state = State(
        dice=dice,
        tally=np.zeros(1, TALLY),
        services=np.zeros(services, SERVICE),
        holds=np.zeros((services, calls), np.int32),
        is_edited=np.zeros(services, bool),
        edited=np.arange(services),
        saved=np.zeros(services, SERVICE),
        saved_holds=np.zeros((services, calls), np.int32),
        hops=np.zeros((2, hops), HOP),
        following=np.full((2, services), NONE),
        preceding=np.full((2, services), NONE),
        blame=np.zeros((2, services), bool),
        fresh=np.zeros(hops, HOP),
        keys=np.zeros(hops, np.int64),
    )
    yard = Yard(
        counts=np.zeros(events[:2], np.int64),
        times=np.zeros(events),
        owners=np.zeros(events, np.int64),
        stands=np.zeros((2, services)),
        latest=np.zeros(len(layout.links), np.int64),
        served=np.zeros(len(layout.links)),
    )
    crowd = Crowd(
        by_hop=np.zeros((hops + 1) * lanes, np.float32),
        by_service=np.zeros(services * lanes, np.float32),
        by_stop=np.zeros(stops * lanes, np.float32),
        queue=np.zeros(lanes, np.float32),
        boarders=np.zeros((hops, lanes // WIDTH), np.uint16),
        leavers=np.zeros((hops, lanes // WIDTH), np.uint16),
        later=np.zeros(hops, np.uint32),
        caught=np.zeros(hops, np.uint32),
        is_joined=np.zeros(hops + 1, bool),
        earliest=np.zeros(stops, np.uint32),
        load=np.zeros(services),
        alighted=np.zeros(services),
    )
    return state, yard, crowd


def load(layout: Layout, state: State, schedule: Schedule) -> None:
    """As a trial that replaces everything. Dwells are brought within their bounds."""
    course_of = {zone: at for at, zone in enumerate(layout.courses[["route", "first", "calls"]].tolist())}
    state.services[:], state.holds[:] = (NONE, 0, 0, NEVER, 0), 0
    for entry, holds, service in zip(state.services, state.holds, schedule, strict=False):
        entry["course"] = course_of[service.direction, service.first, len(service.arrival)]
        entry["start"] = round(service.start * 60 / layout.limits.step) * layout.limits.step
        if isinstance(service, Anchored):
            entry["anchor"] = round(service.anchor * 60)
        calls = _calls(layout, entry["course"])
        longer = (((service.departure - service.arrival) * 60).round() - calls["dwell"]).clip(
            0, calls["most_hold"]
        )
        holds[1 : len(calls) - 1] = np.where(service.skipped, SKIP, longer)[1:-1] * ~calls["passes"][1:-1]
    state.is_edited[:], state.edited[:] = True, np.arange(len(state.services))
    state.tally["edits"], state.tally["hops"] = len(state.services), 0


def unload(layout: Layout, services: Array, holds: Array) -> Schedule:
    schedule: Schedule = []
    for entry, own in zip(
        services[services["course"] != NONE], holds[services["course"] != NONE], strict=True
    ):
        course, calls = layout.courses[entry["course"]], _calls(layout, entry["course"])
        skipped = calls["passes"] | (own[: len(calls)] == SKIP)
        dwells, runs = (calls["dwell"] + own[: len(calls)]) * ~skipped, calls["run"].copy()
        dwells[[0, -1]] = runs[0] = 0
        departure = entry["start"] + np.cumsum(runs + dwells)
        fields = (
            int(course["route"]),
            int(course["first"]),
            (departure - dwells) / 60,
            departure / 60,
            skipped,
        )
        schedule.append(
            Service(*fields) if entry["anchor"] == NEVER else Anchored(*fields, entry["anchor"] / 60)
        )
    return sorted(schedule, key=lambda service: service.start)


def _calls(layout: Layout, course: int) -> Array:
    first, count = layout.courses[["first_call", "calls"]][course].tolist()
    return layout.calls[first : first + count]


@inlined
def is_free(state: State, service: int) -> bool:
    return state.services[service].course != NONE and state.services[service].anchor == NEVER


@inlined
def edit(state: State, service: int) -> None:
    """Call before changing a service."""
    if not state.is_edited[service]:
        state.is_edited[service], state.edited[state.tally[0].edits] = True, service
        state.tally[0].edits += 1
        state.saved[service] = state.services[service]
        for call in range(state.holds.shape[1]):
            state.saved_holds[service, call] = state.holds[service, call]


@step
def settle(state: State, is_accepted: bool) -> None:
    """Keeps the trial, or undoes it."""
    tally = state.tally[0]
    for service in state.edited[: tally.edits]:
        state.is_edited[service] = False
        if not is_accepted:
            state.services[service] = state.saved[service]
            for call in range(state.holds.shape[1]):
                state.holds[service, call] = state.saved_holds[service, call]
    tally.edits, tally.accepted = 0, tally.accepted ^ is_accepted
