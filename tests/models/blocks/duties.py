"""Tiny days of trips, and their best blocks by trying everything."""

import math
from functools import cache

from hypothesis import strategies as st

from transitplan.schemas.settings import Settings
from transitplan.schemas.tables import TABLES

PLACES = {"A": (0, 0), "B": (0.15, 0), "C": (3, 0), "D": (0, 4)}


def day_of(trips, **others):
    """A trip is (route, first stop, start, last stop, end), perhaps with a dict of further columns."""
    rows, calls = [], []
    for number, (route, first, start, last, end, *more) in enumerate(trips):
        rows.append({"trip_id": f"t{number}", "line_id": route, "direction": 0, "mode": "bus"} | dict(*more))
        for sequence, (stop, time) in enumerate([(first, start), (last, end)]):
            times = {"arrival": time, "departure": time}
            calls.append({"trip_id": f"t{number}", "sequence": sequence, "stop_id": stop} | times)
    stops = [{"stop_id": stop, "x": x, "y": y} for stop, (x, y) in PLACES.items()]
    contents = {"stops": stops, "trips": rows, "trip_stops": calls} | others
    return {name: TABLES[name].frame(content) for name, content in contents.items()}


@st.composite
def days(draw):
    stop = st.sampled_from(list(PLACES))
    drawn = st.tuples(st.sampled_from("12"), stop, st.integers(0, 30), stop, st.integers(1, 20))
    listed = draw(st.lists(drawn, min_size=1, max_size=7))
    trips = [(route, a, 5 * start, b, 5 * start + takes) for route, a, start, b, takes in listed]
    fleet = {"interlining": draw(st.booleans()), "depot": draw(st.none() | stop)}
    turnarounds = draw(st.dictionaries(stop, st.integers(0, 12), max_size=2))
    known = draw(st.dictionaries(st.tuples(stop, stop), st.integers(0, 25), max_size=2))
    return trips, Settings(fleet=fleet), turnarounds, known


def tables_of(trips, turnarounds, known):
    return day_of(
        trips,
        turnarounds=[{"stop_id": stop, "minutes": minutes} for stop, minutes in turnarounds.items()],
        empty_runs=[
            {"from_stop": a, "to_stop": b, "minutes": m, "one_way": True} for (a, b), m in known.items()
        ],
    )


def brute_force(trips, settings, turnarounds, known):
    """The fewest vehicles, and with those the least weighted minutes of empty running and standing."""
    rules, trips = settings.fleet, sorted(trips, key=lambda trip: trip[2])

    def empty(a, b):
        km = math.dist(PLACES[a], PLACES[b])
        return 0 if a == b else known.get((a, b), 1.3 * km * 60 / 25 if km > 0.2 else 0)

    def pull(a, b):
        return rules.empty_weight * empty(a, b) if rules.depot else 0

    def between(before, after):
        gap, run = after[2] - before[4], empty(before[3], after[1])
        if gap < turnarounds.get(before[3], 3) + run - 1e-9 or not (
            rules.interlining or before[0] == after[0]
        ):
            return math.inf
        direct = gap + (rules.empty_weight - 1) * run
        if rules.depot and gap >= empty(before[3], rules.depot) + 30 + empty(rules.depot, after[1]):
            return min(direct, pull(before[3], rules.depot) + pull(rules.depot, after[1]))
        return direct

    @cache
    def best(done, open_ends):
        if done == len(trips):
            return len(open_ends), sum(
                (rules.depot and pull(trips[end][3], rules.depot)) or 0 for end in open_ends
            )
        trip = trips[done]
        steps = [(between(trips[end], trip), open_ends - {end}) for end in open_ends]
        steps.append((pull(rules.depot, trip[1]) if rules.depot else 0, open_ends))
        ways = [(best(done + 1, ends | {done}), cost) for cost, ends in steps if cost < math.inf]
        return min((vehicles, minutes + cost) for (vehicles, minutes), cost in ways)

    return best(0, frozenset())
