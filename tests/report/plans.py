"""Small plans written out in full, so that a test knows what the report must say."""

from transitplan.schemas.plan import Comparison, Plan
from transitplan.schemas.result import relative_gap
from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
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


def plan(name="plan", tables=None, manifests=(), varied=None, planned=None, settings=None, **score):
    """`tables` are the scenario's, and those that are `planned` replace them."""
    given, new = (
        {table: TABLES[table].frame(content) for table, content in own.items()}
        for own in (ROAD | (tables or {}), planned or {})
    )
    stages = {each.stage: each for each in (manifest("scenario"), *manifests)}
    resolved = override(Settings(), settings or {}, "the test")
    return Plan(name, resolved, given | new, given, stages, Score(**score), varied=varied or {})


def comparison(*plans, **more):
    return Comparison("Title", "compare", "2026-01-01T00:00:00Z", plans, **more)


def journeys(*rows):
    """Each row is an origin, a destination, passengers and minutes."""
    origin, destination, passengers, minutes = zip(*rows, strict=True)
    pairs = {"origin": origin, "destination": destination, "passengers": passengers, "ride_minutes": minutes}
    return {"journeys": pairs | {"wait_minutes": 0, "transfer_minutes": 0, "transfers": 0}}


def assigned(*patterns, route_id=None):
    """Each pattern is a line, a direction, its stops as letters, and its loads. All have 100 places."""
    heads = [
        {"pattern_id": str(number), "line_id": line_id, "direction": direction, "mode": "bus"}
        | {"trips_per_hour": 1, "capacity": 100, "route_id": route_id}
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


def lines(**courses):
    """Each line has its stops as letters, and its trips an hour."""
    return {
        "lines": [{"line_id": line_id, "trips_per_hour": trips} for line_id, (_, trips) in courses.items()],
        "line_stops": [
            {"line_id": line_id, "sequence": sequence, "stop_id": stop}
            for line_id, (stops, _) in courses.items()
            for sequence, stop in enumerate(stops, 1)
        ],
    }


def trips(*rows, route_id="R"):
    """Each row is a line, its stops as letters, and when it sets out. A hop takes two minutes."""
    heads = [
        {"trip_id": str(number), "line_id": line_id, "route_id": route_id, "direction": 0, "mode": "bus"}
        for number, (line_id, _, _) in enumerate(rows)
    ]
    calls = [
        {"trip_id": str(number), "sequence": k + 1, "stop_id": stop}
        | dict.fromkeys(("arrival", "departure"), start + 2 * k)
        for number, (_, stops, start) in enumerate(rows)
        for k, stop in enumerate(stops)
    ]
    return {"trips": heads, "trip_stops": calls}


def blocked(route_id="R"):
    """One vehicle runs from A to D, back empty, and again; another runs once."""
    legs = {"block_id": list("1112"), "sequence": [1, 2, 3, 1], "kind": ["trip", "empty", "trip", "trip"]}
    legs |= {
        "route_id": [route_id, None, route_id, route_id],
        "from_stop": list("ADAA"),
        "to_stop": list("DADD"),
    }
    legs |= {"departure": [420, 429, 440, 425], "arrival": [426, 434, 446, 431], "vehicle_type": "bus"}
    shift = {"trip_id": "7", "route_id": route_id, "from_stop": "A", "departure": 425, "shift_minutes": -2}
    hours = {"service_hours": 0.3, "empty_hours": 0.1, "standing_hours": 0.2}
    return {"blocks": legs, "trip_shifts": [shift | {"vehicles": 1}]}, manifest("blocks", figures=hours)


def changed(*rows):
    """Each row is a route, its kind of change, and further columns."""
    usual = {"from_stop": "A", "to_stop": "D", "trips_per_hour_before": 2, "trips_per_hour": 2}
    usual |= {"stops_gained": 0, "stops_lost": 0, "minutes_saved": None, "vehicles_added": 0}
    return {
        "line_changes": [usual | {"route_id": route, "change": kind} | more for route, kind, more in rows]
    }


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


def scheduled(line_id="M"):
    """One train runs from A to D without stopping at B, turns, and ends at C."""
    services = {"service_id": ["out", "back"], "line_id": line_id, "direction": [0, 1], "train_id": "1"}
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
        "queues": {
            "line_id": line_id,
            "direction": 0,
            "stop_id": list("AB"),
            "time": 420,
            "passengers": [3, 4],
        },
    }


def traces(figure):
    return {trace.get("name"): trace for trace in figure["data"]}
