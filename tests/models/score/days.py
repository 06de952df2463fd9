"""Small days of trips, and their journeys by brute force."""

import math
from functools import cache

from hypothesis import strategies as st

from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables import TABLES

START = 7 * 60
STOPS = "ABCDE"


def day(trips, demand, walks=(), rules=(), zones="", **changes):
    """Tables and settings. A trip is a dict with `calls`: (stop, arrival, departure, board, alight).

    Times are minutes after 07:00, and the trips' ids are their places in the list.
    """
    names = ("stop_id", "arrival", "departure", "may_board", "may_alight")
    calls = [
        {"trip_id": str(number), "sequence": place, "km": 1, **dict(zip(names, call, strict=False))}
        for number, trip in enumerate(trips)
        for place, call in enumerate(trip["calls"])
    ]
    content = {
        "stops": [{"stop_id": stop, "kind": "zone" if stop in zones else None} for stop in STOPS],
        "links": [
            {"from_stop": a, "to_stop": b, "minutes": m, "mode": "walk", "one_way": True}
            for (a, b), m in dict(walks).items()
        ],
        "demand": [{"origin": a, "destination": b, "passengers": n} for (a, b), n in dict(demand).items()],
        "change_rules": list(rules),
        "trips": [
            {"trip_id": str(number), "line_id": "R", "direction": 0, "mode": "bus", **trip}
            for number, trip in enumerate(trips)
        ],
        "trip_stops": [c | {t: c[t] + START for t in ("arrival", "departure")} for c in calls],
    }
    tables = {name: TABLES[name].frame(rows) for name, rows in content.items()}
    tables |= {"today_trips": tables["trips"], "today_trip_stops": tables["trip_stops"]}
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return tables, override(Settings(), {"timetable.model": "today", **changes}, "test")


def trip(stops, start, minutes=5, **columns):
    return {
        "calls": [(s, start + at * minutes, start + at * minutes) for at, s in enumerate(stops)],
        **columns,
    }


def best_minutes(trips, walks, rules, zones, settings, origin, destination, moment):
    """Tries every journey. `walks` holds all walks, as minutes by their two stops."""
    penalty = settings.route.transfer_penalty_minutes

    def walk(tail, head):
        return 0 if tail == head else walks.get(tail + head, math.inf)

    def change(left, tail, boarded, head):
        facts = {"from_stop": tail, "to_stop": head, "from_trip": str(left), "to_trip": str(boarded)}
        facts |= {"from_route": trips[left]["line_id"], "to_route": trips[boarded]["line_id"]}
        usual = max(walk(tail, head), settings.route.min_transfer_minutes)
        fitting = [r for r in rules if all(r.get(key) in (None, fact) for key, fact in facts.items())]
        rule = max(fitting, key=precedence, default={"possible": True, "minutes": None})
        if tail in zones or head in zones or not rule["possible"]:
            return math.inf
        return usual if rule["minutes"] is None else rule["minutes"]

    def precedence(rule):
        named = [key.split("_")[1] for key, value in rule.items() if "_" in key and value is not None]
        return 3 * named.count("trip") + named.count("route"), not rule["possible"], rule["minutes"] or 0

    boardings = [(t, p, c) for t, each in enumerate(trips) for p, c in enumerate(each["calls"][:-1]) if c[3]]

    @cache
    def riding_from(number, place):
        calls, ends = trips[number]["calls"], [math.inf]
        for stop, arrival, _, _, may_alight in calls[place + 1 :]:
            if may_alight and (stop == destination or stop not in zones):
                ends.append(arrival + walk(stop, destination))
            ends += [
                penalty + riding_from(other, at)
                for other, at, call in boardings
                if may_alight and arrival + change(number, stop, other, call[0]) <= call[2]
            ]
        onward = trips[number]["continues_as"]
        if onward is not None and trips[int(onward)]["calls"][0][2] >= calls[-1][1]:
            ends.append(riding_from(int(onward), 0))
        return min(ends)

    ends = [
        riding_from(number, place)
        for number, place, call in boardings
        if moment + walk(origin, call[0]) <= call[2] and (call[0] == origin or call[0] not in zones)
    ]
    return min(min(ends, default=math.inf) - moment, walk(origin, destination))


stop_ids, mostly = st.sampled_from(STOPS), st.sampled_from([True, True, True, False])
route_ids, trip_ids = st.sampled_from("RQ"), st.sampled_from("01234")


@st.composite
def random_trips(draw):
    calls, now = [], draw(st.integers(-5, 30))
    for stop in draw(st.lists(stop_ids, min_size=2, max_size=4)):
        dwell = draw(st.integers(0, 1))
        calls.append((stop, now, now + dwell, draw(mostly), draw(mostly)))
        now += dwell + draw(st.integers(1, 5))
    return {"calls": calls, "line_id": draw(route_ids), "continues_as": draw(st.none() | trip_ids)}


random_rules = st.fixed_dictionaries(
    {"from_stop": stop_ids, "to_stop": stop_ids, "minutes": st.integers(1, 8), "possible": mostly}
    | {f"{side}_route": st.none() | route_ids for side in ("from", "to")}
    | {f"{side}_trip": st.none() | st.none() | trip_ids for side in ("from", "to")}
)
