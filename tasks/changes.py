"""What differs between two runs, in a planner's words."""

from collections.abc import Iterator, Mapping
from typing import Any

from transitplan.schemas.score import MEASURES, Score
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.chain import SCENARIO
from transitplan.schemas.store.run_record import CaseRecord
from transitplan.schemas.store.stored_run import StoredRun

COMPARED = ("cost", "vehicles", "travel_minutes", "assigned_minutes", "direct_share", "peak_load_factor")
TIMED_TABLES = {"timetable": "the timetable", "service_stops": "the metro schedule"}

# A line is known by its stops, since planned lines are numbered anew in each run.
Route = tuple[tuple[str, ...], bool]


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


def _lines(store: Store, case: CaseRecord) -> dict[Route, tuple[str, float]]:
    """Each route's label and its trips an hour."""
    if "lines" not in case.artifacts:
        return {}
    tables = store.tables(case.artifacts["lines"], {"lines", "line_stops"})
    stops = store.tables(case.artifacts[SCENARIO], {"stops"})["stops"]
    names = dict(zip(stops["stop_id"], stops["name"].fillna(stops["stop_id"]), strict=True))
    paths = tables["line_stops"].sort_values("sequence").groupby("line_id")["stop_id"].agg(tuple)
    found: dict[Route, tuple[str, float]] = {}
    for line in tables["lines"].itertuples():
        path = paths[line.line_id]
        route = (path if line.one_way else min(path, path[::-1]), line.one_way)
        label = f"line {line.line_id} ({names[path[0]]} to {names[path[-1]]}, {len(path)} stops)"
        found[route] = (label, line.trips_per_hour + found.get(route, (label, 0))[1])
    return found


def _line_changes(
    old: Mapping[Route, tuple[str, float]], new: Mapping[Route, tuple[str, float]]
) -> Iterator[str]:
    for route, (label, trips) in new.items():
        if route not in old:
            yield f"added {label} at {trips:g} trips an hour"
        elif old[route][1] != trips:
            yield f"{label}: frequency {old[route][1]:g} -> {trips:g} trips an hour"
    yield from (f"removed {label}" for route, (label, _) in old.items() if route not in new)


def _score_changes(old: Score, new: Score) -> Iterator[str]:
    for measure in COMPARED:
        words, style = MEASURES[measure]
        before, after = getattr(old, measure), getattr(new, measure)
        if before is not None and after is not None and format(before, style) != format(after, style):
            relative = f" ({after / before - 1:+.1%})" if before and "%" not in style else ""
            yield f"{words}: {before:{style}} -> {after:{style}}{relative}"
