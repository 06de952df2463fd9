"""Blocks for a GTFS feed: read a date's trips, run the stage, write the feed back. Needs no server."""

import datetime
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from transitplan.formats.blocks import FeedDay, WholeFeed, read_feed_day, unused_prefix, with_block_ids
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.table_file import read_table, write_csv
from transitplan.formats.zip_or_folder import write_files
from transitplan.models import blocks
from transitplan.models.blocks.spans import most_at_once, trip_spans
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.new_files import new_files
from transitplan.schemas.tables import TABLES
from transitplan.schemas.validation.suite import broken_rules, declared_rules


def block_feed(
    path: Path, date: datetime.date, out: Path, settings: Settings, rules: Mapping[str, Path], overwrite: bool
) -> dict[str, Any]:
    """`rules` names the file of each table of rules."""
    if out.suffix.lower() == ".zip" or out.is_file():
        raise InputError(
            Fault("a folder is needed", "Give --out a folder, and zip its .txt files.", str(out))
        )
    notes: list[str] = []
    feed = WholeFeed(path, notes)
    day = read_feed_day(feed, date, settings.route.min_turnaround_minutes)
    tables = {**day.tables, **{name: _rule_table(name, file, day, notes) for name, file in rules.items()}}
    started = time.monotonic()
    result = blocks.solve(tables, settings, Deadline(settings.search.time_limit_seconds))
    seconds, legs = time.monotonic() - started, result.tables["blocks"]
    legs = legs.assign(
        block_id=unused_prefix(day.other_trips["block_id"], f"{date:%Y%m%d}") + legs["block_id"]
    )
    named = legs[(legs["kind"] == "trip") & ~legs["trip_id"].isin(day.repeating)]
    files = with_block_ids(feed, dict(zip(named["trip_id"], named["block_id"], strict=True)))
    with new_files(out, overwrite=overwrite) as draft:
        write_files(files, draft)
        for name, frame in {**result.tables, "blocks": legs}.items():
            write_csv(frame, TABLES[name], draft / f"{name}.csv")
    return {
        "status": str(result.status),
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        "seconds": seconds,
        "figures": {**result.figures, **_own_blocks(day.tables)},
        "notes": [*dict.fromkeys(notes), *_caveats(day), *result.notes],
        "out": str(out),
    }


def _rule_table(name: str, file: Path, day: FeedDay, notes: list[str]) -> pd.DataFrame:
    """A row for a station holds for each of its platforms that has no row of its own."""
    table, stops = TABLES[name], day.tables["stops"]["stop_id"]
    rows = read_table(file, table, notes=notes)
    faults = broken_rules(rows, declared_rules(table, rows), str(file))
    columns = [column.name for column in table.columns if column.references == "stops"]
    for column in columns:
        unknown = rows.loc[~rows[column].isin(stops), column]
        faults += faults_at(unknown, "unknown stop {!r}", "Use an id from stops.txt.", str(file))
    refuse(faults)
    if "route_id" in rows and len(idle := rows[~rows["route_id"].isin(day.tables["trips"]["route_id"])]):
        notes.append(f"{file}: no route {idle['route_id'].iloc[0]!r} runs that day. Use the feed's route_id.")
    platforms = day.stations.groupby(day.stations).groups
    for column in columns:
        inherited = rows.assign(**{column: rows[column].map(platforms)}).dropna(subset=column).explode(column)
        rows = pd.concat([rows, inherited])
    return table.frame(rows.drop_duplicates(list(table.key)).reset_index(drop=True))


def _own_blocks(tables: Tables) -> dict[str, float]:
    spans = trip_spans(tables["trips"], tables["trip_stops"], tables)
    own = spans.groupby("block_id").agg(start=("start", "min"), end=("end", "max"))
    if own.empty:
        return {}
    figures = {"feed_peak_vehicles": most_at_once(own), "feed_blocks": len(own)}
    unblocked = int(spans["block_id"].isna().sum())
    return {**figures, **({"feed_trips_without_block": unblocked} if unblocked else {})}


def _caveats(day: FeedDay) -> list[str]:
    notes = []
    if len(day.repeating):
        notes.append(
            f"{len(day.repeating):,} departures come from frequencies.txt. They are counted and are in "
            "blocks.csv, but GTFS cannot give each a block of its own, so their block_id is unchanged."
        )
    if day.other_trips["block_id"].notna().any():
        notes.append("Only the trips of this date get new blocks. The others keep their block_id.")
    return notes
