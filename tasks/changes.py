"""What differs between two runs, in a planner's words."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from transitplan.schemas.score import MEASURES, Score
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.chain import SCENARIO
from transitplan.schemas.store.run_record import CaseRecord
from transitplan.schemas.store.stored_run import StoredRun

COMPARED = ("cost", "vehicles", "day_vehicles", "vehicle_hours", "assigned_minutes", "peak_load_factor")
BY_MEASURE = ("travel_minutes", "direct_share", "capped_share")
TIMED_TABLES = {"timetable": "the timetable", "service_stops": "the metro schedule"}

# A line is known by its stops, since planned lines are numbered anew in each run.
Route = tuple[tuple[str, ...], bool]


class Service(NamedTuple):
    label: str
    trips_per_hour: float
    details: dict[str, str]
    """What else a planner can edit, by its name in words."""


def changes_between(old: StoredRun, new: StoredRun) -> tuple[str, ...]:
    """Strategies are matched by name; two runs of one strategy each are compared whatever their names."""
    before, after = old.record.cases, new.record.cases
    if len(before) == len(after) == 1:
        before = dict(zip(after, before.values(), strict=True))
    by_case = {
        name: list(_case_changes(old.store, before[name], new.store, case))
        for name, case in after.items()
        if name in before
    }
    lists = list(by_case.values())
    common = [change for change in lists[0] if all(change in other for other in lists)] if lists else []
    return (
        *common,
        *(
            f"{name}: {change}"
            for name, changes in by_case.items()
            for change in changes
            if change not in common
        ),
        *(f"{name}: only in the later run" for name in after if name not in before),
        *(f"{name}: only in the earlier run" for name in before if name not in after),
    )


def _case_changes(old_store: Store, old: CaseRecord, new_store: Store, new: CaseRecord) -> Iterator[str]:
    before, after = (
        s.manifest(case.artifacts[SCENARIO]).tables for s, case in ((old_store, old), (new_store, new))
    )
    for name in {**before, **after}:
        if name not in before or name not in after or before[name].content_hash != after[name].content_hash:
            yield f"input table {name} changed"
    was, now = _flattened(old.settings), _flattened(new.settings)
    yield from (
        f"setting {key}: {was[key]} -> {now[key]}" for key in now if key in was and was[key] != now[key]
    )
    if old.failure or new.failure:
        if bool(old.failure) != bool(new.failure):
            yield "has no plan any more" if new.failure else "now has a plan"
        return
    yield from _score_changes(old.score, new.score)
    yield from _line_changes(_lines(old_store, old), _lines(new_store, new))
    for table, words in TIMED_TABLES.items():
        if _hashes(old_store, old, table) != _hashes(new_store, new, table):
            yield f"{words} changed"


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= _flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {prefix + key: value}
    return flat


def _hashes(store: Store, case: CaseRecord, table: str) -> list[str]:
    manifests = map(store.manifest, case.artifacts.values())
    return [manifest.tables[table].content_hash for manifest in manifests if table in manifest.tables]


def _lines(store: Store, case: CaseRecord) -> dict[Route, Service]:
    if "lines" not in case.artifacts:
        return {}
    tables = store.tables(case.artifacts["lines"], {"lines", "line_stops"})
    stops = store.tables(case.artifacts[SCENARIO], {"stops"})["stops"]
    names = dict(zip(stops["stop_id"], stops["name"].fillna(stops["stop_id"]), strict=True))
    calls = dict(list(tables["line_stops"].sort_values("sequence").groupby("line_id")))
    found: dict[Route, Service] = {}
    for line in tables["lines"].itertuples():
        path = tuple(calls[line.line_id]["stop_id"])
        route = (path if line.one_way else min(path, path[::-1]), line.one_way)
        label = f"line {line.line_id} ({names[path[0]]} to {names[path[-1]]}, {len(path)} stops)"
        alike = found.get(route, Service(label, 0, {}))
        details = _details(line, calls[line.line_id])
        details |= {name: f"{was}, {details[name]}" for name, was in alike.details.items()}
        found[route] = Service(label, line.trips_per_hour + alike.trips_per_hour, details)
    return found


def _details(line: Any, calls: pd.DataFrame) -> dict[str, str]:
    return {
        "capacity": f"{line.capacity:g}",
        "mode": str(line.mode),
        "minutes of its own": f"{calls['minutes'].sum():g}",
        "stops without boarding": str((~calls["may_board"]).sum()),
        "stops without alighting": str((~calls["may_alight"]).sum()),
    }


def _line_changes(old: Mapping[Route, Service], new: Mapping[Route, Service]) -> Iterator[str]:
    for route, (label, trips, details) in new.items():
        if route not in old:
            yield f"added {label} at {trips:g} trips an hour"
            continue
        if old[route].trips_per_hour != trips:
            yield f"{label}: frequency {old[route].trips_per_hour:g} -> {trips:g} trips an hour"
        was = old[route].details
        yield from (
            f"{label}: {name} {was[name]} -> {now}" for name, now in details.items() if now != was[name]
        )
    yield from (f"removed {service.label}" for route, service in old.items() if route not in new)


def _score_changes(old: Score, new: Score) -> Iterator[str]:
    same_measure = old.measure == new.measure
    if not same_measure and None not in (old.travel_minutes, new.travel_minutes):
        yield "the travel times were measured in different ways, so they are not compared"
    for measure in (name for name in MEASURES if name in COMPARED or (same_measure and name in BY_MEASURE)):
        words, style = MEASURES[measure]
        before, after = getattr(old, measure), getattr(new, measure)
        if before is not None and after is not None and format(before, style) != format(after, style):
            relative = f" ({after / before - 1:+.1%})" if before and "%" not in style else ""
            yield f"{words}: {before:{style}} -> {after:{style}}{relative}"
