"""A small town, and periodic timetables for it that need no search."""

import pandas as pd

from transitplan.schemas.settings import Settings
from transitplan.schemas.tables import TABLES
from transitplan.schemas.views.network import line_patterns
from transitplan.schemas.views.trips import timetabled_trips

COURSES = {"red": "ABC", "blue": "DBE", "owl": "AF", "ring": "ABDA"}
PLACES = {"A": (0, 0), "B": (3, 0), "C": (6, 0), "D": (3, 3), "E": (3, -3), "F": (-3, 0)}


def frames(**contents):
    return {name: TABLES[name].frame(content) for name, content in contents.items()}


def lines_of(frequencies, mode="bus"):
    return frames(
        lines=[
            {"line_id": line, "trips_per_hour": trips, "mode": mode, "one_way": line == "ring"}
            for line, trips in frequencies.items()
        ],
        line_stops=[
            {"line_id": line, "sequence": at, "stop_id": stop}
            for line in frequencies
            for at, stop in enumerate(COURSES[line])
        ],
    )


def town(demand=None):
    pairs = {"origin": list("ACDE"), "destination": list("CAEA"), "passengers": 60}
    return frames(
        stops=[{"stop_id": stop, "x": x, "y": y} for stop, (x, y) in PLACES.items()],
        links={"from_stop": list("ABDBAD"), "to_stop": list("BCBEFA"), "minutes": 10},
        demand=demand or pairs,
    )


def timetabled(tables, first_minute, settings=None):
    """With a timetable of the `lines`, whose trips are evenly spaced from `first_minute(pattern)`."""
    plan = tables | line_patterns(tables, settings or Settings())
    trips = plan["patterns"].assign(first=plan["patterns"]["pattern_id"].map(first_minute))
    trips = trips.loc[trips.index.repeat(trips["trips_per_hour"].astype(int))]
    trips = trips.assign(repetition=trips.groupby(level=0).cumcount())
    events = trips.merge(plan["pattern_stops"]).assign(type="departure")
    ridden = events.groupby(["pattern_id", "repetition"])["run_minutes"].cumsum().round()
    time = events["first"] + events["repetition"] * 60 // events["trips_per_hour"] + ridden
    lower = ridden.diff().where(events["sequence"] > 1)
    return plan | {
        "clock": pd.DataFrame({"period": [60], "units_per_minute": 1.0}),
        "events": events[["pattern_id", "repetition", "sequence", "type"]].assign(event_id=events.index),
        "activities": pd.DataFrame({"type": "drive", "to_event": events.index, "lower": lower}).dropna(),
        "timetable": pd.DataFrame({"event_id": events.index, "time": time % 60}),
    }


def with_today(tables, *bands, window=0):
    """Each band is (from hour, to hour, frequencies). `lines` are those of band number `window`."""
    parts = []
    for number, (start, end, frequencies) in enumerate(bands):
        plan = timetabled(tables | lines_of(frequencies), lambda _: 0)
        trips = timetabled_trips(plan, Settings(), (start * 60, end * 60))
        parts.append(
            {name: rows.assign(trip_id=f"{number}-" + rows["trip_id"]) for name, rows in trips.items()}
        )
    today = {
        f"today_{name}": pd.concat([part[name] for part in parts], ignore_index=True) for name in parts[0]
    }
    today["today_trips"]["continues_as"] = None
    return tables | lines_of(bands[window][2]) | frames(**today)
