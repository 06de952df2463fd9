"""The files of the feed."""

import datetime
from pathlib import Path

import pandas as pd

from transitplan.formats.export.contents import one_line, stop_names
from transitplan.formats.export.day import day_trips
from transitplan.formats.export.gtfs.publisher import SERVICE_ID, agencies, calendar, feed_info
from transitplan.formats.export.gtfs.shapes import trip_shapes
from transitplan.formats.export.gtfs.transfers import transfers
from transitplan.formats.export.positions import positions
from transitplan.formats.export.routes import route_labels
from transitplan.formats.gtfs.modes import BASIC, modes_of
from transitplan.formats.zip_or_folder import write_files
from transitplan.schemas.plan import Plan

ROUTE_TYPES = {"bus": 3} | {mode: code for code, mode in sorted(BASIC.items(), reverse=True)}


def write(
    plan: Plan,
    path: Path,
    *,
    first_date: datetime.date | str | None = None,
    days: int | None = None,
    timezone: str | None = None,
    agency: str | None = None,
    agency_url: str | None = None,
) -> tuple[str, ...]:
    """The plan's `trips`, to a zip or a folder. The same service runs on every day of the calendar."""
    notes: list[str] = []
    dates, operators = (
        calendar(plan, first_date, days, notes),
        agencies(plan, agency, agency_url, timezone, notes),
    )
    (trips, calls), (places, place_notes) = day_trips(plan), positions(plan)
    served, routes = places[places.index.isin(calls["stop_id"].unique())], route_labels(trips, plan)
    shape_ids, shapes = trip_shapes(trips, calls, places, plan)
    route_rows = _routes(routes, operators["agency_id"])
    feed = {
        "agency": operators[operators["agency_id"].isin(route_rows["agency_id"])],
        "feed_info": feed_info(operators, dates),
        "calendar": dates,
        "stops": _stops(served, plan),
        "routes": route_rows,
        "trips": _trips(trips.assign(shape_id=shape_ids)),
        "stop_times": _stop_times(calls),
        "transfers": transfers(trips, served.index, plan),
        "shapes": shapes,
    }
    write_files({f"{name}.txt": _text(table) for name, table in feed.items() if len(table)}, path)
    other_modes = sorted(set(routes["mode"]) - set(ROUTE_TYPES))
    return (*notes, *place_notes, *(f"The mode {mode} is written as bus." for mode in other_modes))


def _text(table: pd.DataFrame) -> bytes:
    return table.dropna(axis=1, how="all").to_csv(index=False, lineterminator="\n").encode()


def _stops(places: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    names = one_line(stop_names(plan)[places.index])
    stops = pd.DataFrame({"stop_name": names, "stop_lat": places["lat"], "stop_lon": places["lon"]})
    return stops.reset_index(names="stop_id")


def _routes(routes: pd.DataFrame, agency_ids: pd.Series) -> pd.DataFrame:
    given = routes["route_type"].dropna()
    given = given[modes_of(given) == routes.loc[given.index, "mode"]].reindex(routes.index)
    return pd.DataFrame(
        {
            "agency_id": routes["agency_id"].where(routes["agency_id"].isin(agency_ids), agency_ids.iloc[0]),
            "route_short_name": one_line(routes["short_name"]),
            "route_long_name": one_line(routes["long_name"]),
            "route_type": given.fillna(routes["mode"].map(ROUTE_TYPES).fillna(ROUTE_TYPES["bus"])).astype(
                int
            ),
            "route_color": routes["color"],
            "route_text_color": routes["text_color"],
        }
    ).reset_index(names="route_id")


def _trips(trips: pd.DataFrame) -> pd.DataFrame:
    rows = trips.assign(service_id=SERVICE_ID, trip_headsign=one_line(trips["headsign"])).reset_index()
    return rows[
        ["route_id", "service_id", "trip_id", "trip_headsign", "direction_id", "block_id", "shape_id"]
    ]


def _stop_times(calls: pd.DataFrame) -> pd.DataFrame:
    rows = pd.DataFrame(
        {
            "trip_id": calls["trip_id"],
            "arrival_time": _times(calls["arrival"]),
            "departure_time": _times(calls["departure"]),
            "stop_id": calls["stop_id"],
            "stop_sequence": calls.groupby("trip_id").cumcount() + 1,
        }
    )
    barred = ~calls[["may_board", "may_alight"]].set_axis(["pickup_type", "drop_off_type"], axis=1)
    return rows.assign(**barred.astype(int)) if barred.any(axis=None) else rows


def _times(minutes: pd.Series) -> pd.Series:
    seconds = (minutes * 60).round().astype(int).clip(lower=0)
    return seconds.map({at: f"{at // 3600:02}:{at // 60 % 60:02}:{at % 60:02}" for at in seconds.unique()})
