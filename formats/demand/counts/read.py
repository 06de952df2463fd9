"""The agency's counts, at the stops and on the routes that run in the window."""

import pandas as pd

from transitplan.formats.demand.coordinates import km_apart, nearest_stops
from transitplan.formats.demand.counts.file import read_count_file
from transitplan.formats.demand.matching import Index, Matcher, id_key
from transitplan.formats.demand.rows.headed import listed
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.unmatched import CODES_REMEDY, first_of, unmatched_table
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.counts import COUNTS, GETTING_ON
from transitplan.schemas.views.network import line_patterns


def read_counts(
    tables: Tables, walk_km: float, matcher: Matcher, reading: Reading
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The counts at stops where vehicles call in the window, and the table of unmatched stops."""
    file, routes = str(reading.source.path), _route_indexes(tables["routes"])
    rows = read_count_file(reading, lambda label: any(index[label] for index in routes))
    rows = rows[rows["passengers"] > 0].reset_index(drop=True)
    gets_on = rows["kind"].isin(GETTING_ON)
    if not gets_on.any():
        raise InputError(Fault("there are no boardings in it", "Check the file and --sheet.", file))
    stations, reasons = matcher.match(rows["stop"].dropna().unique().tolist())
    rows["stop_id"] = rows["stop"].map(stations).astype("str")
    rows["stop"] = rows["stop"].fillna(rows["lat"].astype("str") + " " + rows["lon"].astype("str")).fillna("")
    rows["stop_id"] = _by_coordinates(rows, tables["stops"], walk_km, reading)
    reasons = {
        label: reasons.get(label, "no stop within a walk") for label in rows["stop"][rows["stop_id"].isna()]
    }
    rows["stop_id"] = _in_service(rows, tables, walk_km, reading)
    is_lost = rows["stop_id"].isna()
    reasons = dict.fromkeys(rows["stop"][is_lost], "no service within a walk in the window") | reasons
    unmatched = unmatched_table(rows[is_lost].groupby("stop")["passengers"].sum(), reasons, matcher)
    if is_lost[gets_on].all():
        raise InputError(
            Fault(f"none of its stops is in the scenario: {first_of(unmatched)}", CODES_REMEDY, file)
        )
    _note(rows, is_lost, "have no stop in the scenario and are left out; unmatched.csv lists them", reading)
    counts = COUNTS.frame(rows[~is_lost].assign(route_id=_route_ids(rows["route"], routes, reading)))
    alike = [column for column in counts.columns if column != "passengers"]
    return counts.groupby(alike, dropna=False, sort=False, as_index=False).sum(), unmatched


def _by_coordinates(rows: pd.DataFrame, stops: pd.DataFrame, walk_km: float, reading: Reading) -> pd.Series:
    """The nearest stop, where the id is unknown or is that of a stop far from the coordinates."""
    nearest = nearest_stops(rows, stops, walk_km)
    own = stops.set_index("stop_id").reindex(rows["stop_id"]).set_axis(rows.index)
    is_far = km_apart(rows, own) > walk_km
    _note(
        rows,
        rows["stop_id"].isna() & nearest.notna(),
        "have an unknown id and go to the nearest stop",
        reading,
    )
    _note(rows, is_far & nearest.notna(), "lie far from the stop of their id and go to the nearest", reading)
    return rows["stop_id"].mask(is_far & nearest.notna()).fillna(nearest)


def _in_service(rows: pd.DataFrame, tables: Tables, walk_km: float, reading: Reading) -> pd.Series:
    """The stop itself, or the nearest where passengers can get on or off in the window."""
    calls, stops = line_patterns(tables, Settings())["pattern_stops"], tables["stops"]
    places = stops.set_index("stop_id").reindex(rows["stop_id"]).set_axis(rows.index)
    gets_on, stop_ids = rows["kind"].isin(GETTING_ON), rows["stop_id"]
    may_board = calls["may_board"] & calls["pattern_id"].duplicated(keep="last")
    may_alight = calls["may_alight"] & calls["pattern_id"].duplicated()
    for is_kind, is_open in ((gets_on, may_board), (~gets_on, may_alight)):
        usable = stops[stops["stop_id"].isin(calls.loc[is_open, "stop_id"])]
        is_closed = is_kind & ~stop_ids.isin(usable["stop_id"])
        stop_ids = stop_ids.mask(is_closed, nearest_stops(places, usable, walk_km))
    is_moved = stop_ids.notna() & (stop_ids != rows["stop_id"])
    _note(rows, is_moved, "have no departure in the window and go to the nearest stop that has", reading)
    return stop_ids


def _note(rows: pd.DataFrame, chosen: pd.Series, what: str, reading: Reading) -> None:
    rows = rows[rows["kind"].isin(GETTING_ON)]
    if not (part := rows[chosen[rows.index]]).empty:
        count, total = part["passengers"].sum(), rows["passengers"].sum()
        reading.notes.append(
            f"{part['stop'].nunique():,} counted stops, with {count:,.0f} of the {total:,.0f} "
            f"{rows['kind'].iloc[0]} ({count / total:.1%}), {what}."
        )


def _route_indexes(routes: pd.DataFrame) -> list[Index]:
    return [
        Index(routes[name], routes["route_id"], id_key) for name in ("short_name", "route_id", "long_name")
    ]


def _route_ids(labels: pd.Series, indexes: list[Index], reading: Reading) -> pd.Series:
    """A number may be one route's name and another's id: the kind that most labels are wins."""
    distinct = labels.dropna().unique()
    indexes = sorted(indexes, key=lambda index: -sum(bool(index[label]) for label in distinct))
    meant = {label: next(filter(None, (index[label] for index in indexes)), set()) for label in distinct}
    if unknown := [label for label, ids in meant.items() if len(ids) != 1]:
        reading.notes.append(
            f"Counts of routes that the feed lacks, or has twice, are used by stop only: {listed(unknown)}."
        )
    return labels.map({label: min(ids) for label, ids in meant.items() if len(ids) == 1})
