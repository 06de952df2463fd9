"""Small plans written out in full, so that a test knows what the report must say."""

from transitplan.schemas.plan import Comparison, Plan
from transitplan.schemas.result import relative_gap
from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.manifest import Ledger, Manifest
from transitplan.schemas.tables import TABLES

ROAD = {
    "stops": {"stop_id": list("ABCD"), "x": [0, 1, 2, 3], "y": 0},
    "links": {"from_stop": list("ABC"), "to_stop": list("BCD"), "minutes": 2, "km": [1, 2, 1]},
}


def manifest(stage, status="optimal", objective=None, bound=None, served=100, **more):
    facts = {
        "id": stage,
        "created": "2026-01-01T00:00:00Z",
        "made_by": "transitplan",
        "gap": relative_gap(objective, bound),
        "settings": {"search": {"time_limit_seconds": 4}},
        "passengers": Ledger(input=100, served=served, other_mode=0, unreachable=100 - served, same_stop=0),
    }
    return Manifest(stage=stage, status=status, objective=objective, bound=bound, **facts | more)


def plan(name="plan", tables=None, manifests=(), varied=None, **score):
    frames = {table: TABLES[table].frame(content) for table, content in (ROAD | (tables or {})).items()}
    stages = {each.stage: each for each in (manifest("scenario"), *manifests)}
    return Plan(name, Settings(), frames, frames, stages, Score(**score), varied=varied or {})


def comparison(*plans, **more):
    return Comparison("Title", "compare", "2026-01-01T00:00:00Z", plans, **more)


def journeys(*rows):
    """Each row is an origin, a destination, passengers and minutes."""
    origin, destination, passengers, minutes = zip(*rows, strict=True)
    pairs = {"origin": origin, "destination": destination, "passengers": passengers, "ride_minutes": minutes}
    return {"journeys": pairs | {"wait_minutes": 0, "transfer_minutes": 0, "transfers": 0}}


def assigned(*patterns):
    """Each pattern is a line, a direction, its stops as letters, and its loads. All have 100 places."""
    heads = [
        {"pattern_id": str(number), "line_id": line_id, "direction": direction, "mode": "bus"}
        | {"trips_per_hour": 1, "capacity": 100}
        for number, (line_id, direction, _, _) in enumerate(patterns)
    ]
    segments = [
        head
        | {"sequence": k, "from_stop": stops[k], "to_stop": stops[k + 1]}
        | {"passengers": load, "load_factor": load / 100}
        for head, (_, _, stops, loads) in zip(heads, patterns, strict=True)
        for k, load in enumerate(loads)
    ]
    return {"patterns": heads, "segment_loads": segments}


def timetabled():
    """Line 1 leaves A at minute 55 and reaches C at 6; 30 passengers change at B to line 2 for D."""
    events = {
        "event_id": range(6),
        "type": ["departure", "arrival"] * 3,
        "stop_id": list("ABBCBD"),
        "line_id": list("111122"),
        "direction": 0,
        "repetition": 1,
    }
    activities = {
        "activity_id": range(5),
        "type": ["drive", "wait", "drive", "drive", "change"],
        "from_event": [0, 1, 2, 4, 1],
        "to_event": [1, 2, 3, 5, 4],
        "lower": [8, 2, 12, 10, 4],
        "upper": 200,
        "passengers": 0,
    }
    loads = {"activity_id": range(5), "duration": [8, 2, 12, 10, 10], "passengers": [50, 20, 20, 30, 30]}
    return {
        "clock": [{"period": 120, "units_per_minute": 2, "change_penalty": 0}],
        "events": events,
        "activities": activities,
        "timetable": {"event_id": range(6), "time": [110, 118, 0, 12, 8, 18]},
        "activity_loads": loads,
    }


def scheduled():
    """One train runs from A to D without stopping at B, turns, and ends at C."""
    services = {"service_id": ["out", "back"], "line_id": "M", "direction": [0, 1], "train_id": "1"}
    times = [420, 422, 424, 426, 430, 432]
    calls = {
        "service_id": ["out"] * 4 + ["back"] * 2,
        "sequence": [1, 2, 3, 4, 1, 2],
        "stop_id": list("ABCDDC"),
    }
    return {
        "services": services | {"from_stop": ["A", "D"], "to_stop": ["D", "C"]},
        "service_stops": calls
        | {"arrival": times, "departure": times, "skipped": [k == 1 for k in range(6)]},
        "queues": {"line_id": "M", "direction": 0, "stop_id": list("AB"), "time": 420, "passengers": [3, 4]},
    }


def traces(figure):
    return {trace.get("name"): trace for trace in figure["data"]}
