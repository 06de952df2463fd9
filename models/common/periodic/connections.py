"""A service's departures stop by stop, and the walks to them that can matter.

A run passes many stops within a walk of a place. Only the one that lets a passenger set out latest is
kept, and likewise the one from which a stop is reached earliest. That removes most walks and few journeys.
"""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array, allocating, inlined, step, whole
from transitplan.models.common.periodic.service import (
    ARRIVAL,
    DEPARTURE,
    MAY_ALIGHT,
    MAY_BOARD,
    STOP,
    Service,
)

NONE = -1
# Calls that are further apart than this are two visits to a place, and both are kept.
SAME_VISIT_TICKS = 25
# The columns of a table of walks between places and calls, and of one of ways to board.
PLACE, RUN, CALL, WALK = range(4)
SLOT, LEAVES, TICKS, HEADWAY = range(4)


class Ways(NamedTuple):
    """Walks between each stop and other places."""

    first: Array
    place: Array
    ticks: Array


class Departures(NamedTuple):
    """An event is one trip at one call. Those at which passengers may board have a slot, by stop and time."""

    first_event: Array  # of each run; its trips follow each other
    slot: Array  # of each event
    first_slot: Array  # of each stop
    time: Array  # of each slot


class Onward(NamedTuple):
    """Rows of ways to board: for each place, or for each event at which passengers alight."""

    first: Array
    rows: Array


@step
def _accumulate(counts: Array) -> None:
    """From counts at the places after their own to the first row of each."""
    for index in range(1, len(counts)):
        counts[index] += counts[index - 1]


@allocating
def list_departures(service: Service, stops: int) -> Departures:
    calls, runs = service.calls, len(service.first_call) - 1
    first_event = np.zeros(runs + 1, np.int32)
    for run in range(runs):
        trips = service.first_trip[run + 1] - service.first_trip[run]
        first_event[run + 1] = trips * (service.first_call[run + 1] - service.first_call[run])
    _accumulate(first_event)
    events = whole(first_event[runs])
    stop, time, by_time = np.zeros(events, np.int32), np.zeros(events, np.int32), np.zeros(events, np.int32)
    first_slot, at_time, event = np.zeros(stops + 2, np.int32), np.zeros(service.period + 1, np.int32), 0
    for run in range(runs):
        for trip in range(service.first_trip[run], service.first_trip[run + 1]):
            for call in range(service.first_call[run], service.first_call[run + 1]):
                stop[event] = calls[call, STOP] if calls[call, MAY_BOARD] else NONE
                time[event] = (service.starts[trip] + calls[call, DEPARTURE]) % service.period
                at_time[time[event] + 1] += 1
                if stop[event] != NONE:
                    first_slot[stop[event] + 2] += 1
                event += 1
    # Two counting sorts: by time, then by stop.
    _accumulate(at_time)
    _accumulate(first_slot)
    for event in range(events):
        by_time[at_time[time[event]]] = event
        at_time[time[event]] += 1
    slot, slot_time = np.zeros(events, np.int32), np.zeros(events, np.int32)
    for place in range(events):
        event = whole(by_time[place])
        slot[event] = NONE
        if stop[event] != NONE:
            slot[event] = first_slot[stop[event] + 1]
            slot_time[slot[event]] = time[event]
            first_slot[stop[event] + 1] += 1
    return Departures(first_event, slot, first_slot[: stops + 1], slot_time)


@allocating
def _best_walks(service: Service, ways: Ways, places: int, boarding: bool) -> Array:
    """Alighting is boarding with time running backwards."""
    calls, most = service.calls, 0
    for call in range(len(calls)):
        most += ways.first[calls[call, STOP] + 1] - ways.first[calls[call, STOP]]
    walks, latest_row, count = np.empty((most, 4), np.int32), np.zeros(places, np.int32), 0
    for run in range(len(service.first_call) - 1):
        first, last = service.first_call[run], service.first_call[run + 1] - 1
        for index in range(last - first + 1):
            call = first + index if boarding else last - index
            if calls[call, MAY_BOARD if boarding else MAY_ALIGHT]:
                count = _add_walks(calls, run, call, ways, boarding, walks, latest_row, count)
    return walks[:count]


@inlined
def _add_walks(
    calls: Array, run: int, call: int, ways: Ways, boarding: bool, walks: Array, latest_row: Array, count: int
) -> int:
    """Those to or from one call that the run's earlier ones do not beat. `latest_row` counts from 1."""
    time = DEPARTURE if boarding else ARRIVAL
    for way in range(ways.first[calls[call, STOP]], ways.first[calls[call, STOP] + 1]):
        place, row = ways.place[way], count
        known = latest_row[place] - 1
        if known >= 0 and walks[known, RUN] == run:
            later = abs(calls[call, time] - calls[walks[known, CALL], time])
            if later <= ways.ticks[way] - walks[known, WALK]:
                continue
            if later <= SAME_VISIT_TICKS and ways.ticks[way] <= walks[known, WALK]:
                row = known
        walks[row, PLACE], walks[row, RUN], walks[row, CALL] = place, run, call
        walks[row, WALK], latest_row[place] = ways.ticks[way], row + 1
        count = max(count, row + 1)
    return count


@allocating
def list_boardings(service: Service, departures: Departures, ways: Ways, places: int) -> Onward:
    """For each place: the departures that can be reached on foot, and when to set out for them."""
    walks, first = _best_walks(service, ways, places, np.bool_(True)), np.zeros(places + 2, np.int32)
    for walk in range(len(walks)):
        run = walks[walk, RUN]
        first[walks[walk, PLACE] + 2] += service.first_trip[run + 1] - service.first_trip[run]
    _accumulate(first)
    rows = np.empty((whole(first[places + 1]), 4), np.int32)
    for walk in range(len(walks)):
        run, place = walks[walk, RUN], walks[walk, PLACE]
        trips = service.first_trip[run + 1] - service.first_trip[run]
        length = service.first_call[run + 1] - service.first_call[run]
        event = departures.first_event[run] + walks[walk, CALL] - service.first_call[run]
        for trip in range(trips):
            row, slot = first[place + 1] + trip, departures.slot[event + trip * length]
            rows[row, SLOT], rows[row, TICKS] = slot, walks[walk, WALK]
            rows[row, LEAVES] = (departures.time[slot] - walks[walk, WALK]) % service.period
            rows[row, HEADWAY] = service.period // trips
        first[place + 1] += trips
    return Onward(first[: places + 1], rows)


@allocating
def list_changes(service: Service, departures: Departures, ways: Ways, penalty: int) -> Onward:
    """For each event: the next departure at each stop nearby, and the ticks until then with the penalty."""
    first_slot, period = departures.first_slot, service.period
    walks = _best_walks(service, ways, len(first_slot) - 1, np.bool_(False))
    first = np.zeros(len(departures.slot) + 2, np.int32)
    rows = np.empty((0, 4), np.int32)
    for is_filling in (False, True):
        for walk in range(len(walks)):
            run, call, stop = walks[walk, RUN], walks[walk, CALL], walks[walk, PLACE]
            trips = service.first_trip[run + 1] - service.first_trip[run]
            own = service.calls[call, STOP] == stop and service.calls[call, MAY_BOARD]
            if first_slot[stop + 1] - first_slot[stop] <= own * trips:
                continue
            length = service.first_call[run + 1] - service.first_call[run]
            for trip in range(trips):
                event = departures.first_event[run] + trip * length + call - service.first_call[run]
                if not is_filling:
                    first[event + 2] += 1
                    continue
                arrives = service.starts[service.first_trip[run] + trip] + service.calls[call, ARRIVAL]
                ready = (arrives + walks[walk, WALK]) % period
                slot, row = _next_slot(departures, stop, ready), first[event + 1]
                rows[row, SLOT] = slot
                rows[row, TICKS] = walks[walk, WALK] + (departures.time[slot] - ready) % period + penalty
                first[event + 1] += 1
        if not is_filling:
            _accumulate(first)
            rows = np.empty((whole(first[-1]), 4), np.int32)
    return Onward(first[:-1], rows)


@step
def _next_slot(departures: Departures, stop: int, ready: int) -> int:
    first, end = departures.first_slot[stop], departures.first_slot[stop + 1]
    slot = whole(first)
    while slot < end and departures.time[slot] < ready:
        slot += 1
    return slot if slot < end else first
