"""Writes the feed and the counts of the example `bus-town-feed`: python -m benchmarks.make_bus_town

The town is invented, and lies in the Atlantic. `passengers.csv`, a matrix of its main stops, is left alone.
"""

from collections import deque
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parents[1] / "data" / "bus-town-feed"
STATION, KM_PER_DEGREE = (50.0, -20.0), 111.195

# Id: name, km east and north of the station, and the journeys that begin there on a weekday.
STOPS = {
    "ST": ("Station", 0, 0, 1500),
    "TH": ("Town Hall", 0.9, 0.1, 800),
    "MK": ("Market", 1.7, 0, 1000),
    "HO": ("Hospital", 2.8, 0.3, 800),
    "EA": ("Eastfield", 4.0, 0.2, 650),
    "SC": ("School", 1.0, 1.1, 500),
    "NO": ("Northgate", 0.8, 2.2, 650),
    "UN": ("University", 2.0, 1.3, 1400),
    "MI": ("Mill", 1.6, -1.1, 400),
    "SO": ("Southbank", 1.5, -2.1, 950),
    "WE": ("Westend", -1.2, 0.2, 400),
    "OR": ("Orchard Park", -2.1, 0.6, 350),
    "BR": ("Brewery", -0.6, 0.0, 120),
    "RP": ("Retail Park", 4.9, 0.5, 300),
    "LI": ("Library", 0.9, 0.6, 150),
    "HC": ("Hillcrest", 0.6, 3.0, 450),
    "CH": ("Chapel", 0.9, 1.7, 130),
    "BG": ("Bridge", 1.6, -1.6, 110),
    "HB": ("Harbour", 1.9, -2.9, 300),
    "SP": ("Science Park", 2.7, 1.0, 330),
    "CM": ("Common", -0.9, 1.2, 160),
    "LK": ("Lakeside", -0.1, 1.8, 220),
    "GW": ("Gasworks", 0.2, -0.9, 90),
    "RS": ("Riverside", 0.8, -1.5, 280),
    "ME": ("Meadows", 2.6, -1.2, 380),
    "FD": ("Foundry", 3.2, -0.5, 140),
}
# Id: colour, stops, and the minutes between buses in the peaks, by day and in the evening.
ROUTES = {
    "1": ("C62828", "OR WE BR ST TH MK HO EA RP", (10, 15, 30)),
    "2": ("1565C0", "HC NO CH SC LI TH MK MI BG SO HB", (15, 20, 30)),
    "3": ("2E7D32", "ST TH LI SC UN SP HO", (20, 20, 60)),
    "4": ("EF6C00", "ST GW RS MI ME FD HO", (30, 30, 60)),
    "5": ("6A1B9A", "NO LK CM WE BR ST", (30, 60, 60)),
}
PEAK, DAY, EVENING = range(3)
# When each part of the day begins. The last bus leaves before `LAST_HOUR`.
PARTS = {6: DAY, 7: PEAK, 9: DAY, 16: PEAK, 18: DAY, 19: EVENING}
LAST_HOUR = 23
SPEED_KMH = {PEAK: 19, DAY: 21, EVENING: 24}
ROAD_PER_STRAIGHT_KM, LAYOVER_MINUTES = 1.15, 4
CHANGES = {"TH": 1100, "MK": 500, "ST": 450, "HO": 150}  # passengers who change there on a weekday


def part_at(minute):
    return PARTS[max(hour for hour in PARTS if hour * 60 <= minute)]


def clock(minute):
    return f"{int(minute // 60):02}:{int(minute % 60):02}:{round(minute % 1 * 60):02}"


def running_minutes(stops, part):
    """From the first stop to each, in half minutes."""
    km = [np.hypot(*np.subtract(STOPS[a][1:3], STOPS[b][1:3])) for a, b in pairwise(stops)]
    return np.append(0, np.round(np.cumsum(km) * ROAD_PER_STRAIGHT_KM * 120 / SPEED_KMH[part]) / 2)


def route_trips(route_id, first_minute):
    """A bus goes out and back, and then takes the first departure that it is ready for."""
    _, stop_list, headways = ROUTES[route_id]
    minute, buses, waiting = first_minute, 0, deque()
    while minute < LAST_HOUR * 60:
        if waiting and waiting[0][0] <= minute:
            bus = waiting.popleft()[1]
        else:
            bus = buses = buses + 1
        start = minute
        for direction, stops in enumerate((stop_list.split(), stop_list.split()[::-1])):
            times = start + running_minutes(stops, part_at(minute))
            trip = {"route_id": route_id, "service_id": "weekday"}
            trip["trip_id"] = f"{route_id}-{'AB'[direction]}{clock(start)[:5].replace(':', '')}"
            trip |= {"trip_headsign": STOPS[stops[-1]][0], "direction_id": direction}
            yield trip | {"block_id": f"{route_id}{bus:02}"}, stops, times
            start = np.ceil(times[-1]) + LAYOVER_MINUTES
        waiting.append((start, bus))
        minute += headways[part_at(minute)]


def make_feed():
    trips = [trip for place, route_id in enumerate(ROUTES) for trip in route_trips(route_id, 360 + 2 * place)]
    calls = [
        (trip["trip_id"], clock(minute), clock(minute), stop_id, sequence)
        for trip, stops, times in trips
        for sequence, (stop_id, minute) in enumerate(zip(stops, times, strict=True), 1)
    ]
    east = KM_PER_DEGREE * np.cos(np.radians(STATION[0]))
    stops = [
        (stop_id, name, f"{STATION[0] + y / KM_PER_DEGREE:.5f}", f"{STATION[1] + x / east:.5f}")
        for stop_id, (name, x, y, _) in STOPS.items()
    ]
    routes = [
        (
            route_id,
            1,
            route_id,
            " - ".join(STOPS[way.split()[end]][0] for end in (0, -1)),
            3,
            colour,
            "FFFFFF",
        )
        for route_id, (colour, way, _) in ROUTES.items()
    ]
    names = "route_id agency_id route_short_name route_long_name route_type route_color route_text_color"
    return {
        "stops": pd.DataFrame(stops, columns=["stop_id", "stop_name", "stop_lat", "stop_lon"]),
        "routes": pd.DataFrame(routes, columns=names.split()),
        "trips": pd.DataFrame([trip for trip, _, _ in trips]),
        "stop_times": pd.DataFrame(
            calls, columns=["trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"]
        ),
    }


def make_counts():
    """Over a day about as many get off as get on. Counters are a few per cent out."""
    true = np.array([journeys + CHANGES.get(stop_id, 0) for stop_id, (*_, journeys) in STOPS.items()])
    on, off = np.rint(true * np.random.default_rng(0).normal(1, 0.04, (2, len(true)))).astype(int)
    names = [name for name, *_ in STOPS.values()]
    return pd.DataFrame({"stop_id": list(STOPS), "stop_name": names, "boardings": on, "alightings": off})


if __name__ == "__main__":
    files = {f"{name}.txt": table for name, table in make_feed().items()} | {"boardings.csv": make_counts()}
    for file, table in files.items():
        table.to_csv(FOLDER / file, index=False, lineterminator="\n")
