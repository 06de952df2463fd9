"""What an export keeps of the feed: agencies, names, colours and shapes. No fault in them stops an import."""

from collections.abc import Callable

import pandas as pd

from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.colours import hex_colours
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.modes import is_known
from transitplan.formats.gtfs.service.day import Day
from transitplan.formats.gtfs.service.ids import respelt
from transitplan.formats.gtfs.window import Window
from transitplan.formats.tabular.spelling import number_key
from transitplan.schemas.errors import InputError
from transitplan.schemas.tables.declaration import Table
from transitplan.schemas.tables.feed import AGENCIES, ROUTES, SERVICE_DAY, SHAPES

ONLY_AGENCY = "agency"


def label_tables(feed: Feed, day: Day, window: Window) -> dict[str, pd.DataFrame]:
    agencies = _if_readable(AGENCIES, lambda: _agencies(feed), feed)
    return {
        "agencies": agencies,
        "routes": _routes(day.routes, agencies),
        "shapes": _if_readable(SHAPES, lambda: _shapes(feed, day.trips["shape_id"].dropna()), feed),
        "service_day": SERVICE_DAY.frame({"date": [window.date.isoformat()]}),
    }


def _if_readable(table: Table, read: Callable[[], pd.DataFrame], feed: Feed) -> pd.DataFrame:
    try:
        return table.frame(read().reset_index(drop=True))
    except InputError as error:
        feed.notes.append(f"The {table.name} are left out. {error.faults[0]}")
        return table.frame()


def _agencies(feed: Feed) -> pd.DataFrame:
    rows = feed.read_optional(tables.AGENCY).fillna({"agency_id": ONLY_AGENCY}).drop_duplicates("agency_id")
    names = {
        "agency_name": "name",
        "agency_url": "url",
        "agency_timezone": "timezone",
        "agency_lang": "language",
    }
    return rows.rename(columns=names)


def _routes(routes: pd.DataFrame, agencies: pd.DataFrame) -> pd.DataFrame:
    types = routes["route_type"]
    named = routes.assign(
        short_name=routes["route_short_name"],
        long_name=routes["route_long_name"],
        color=hex_colours(routes["route_color"]),
        text_color=hex_colours(routes["route_text_color"]),
        agency_id=respelt(routes["agency_id"], pd.Index(agencies["agency_id"])),
        route_type=types.where(is_known(types) & (types % 1 == 0)),
    )
    return ROUTES.frame(named.reset_index())


def _shapes(feed: Feed, used: pd.Series) -> pd.DataFrame:
    """Under the ids that the trips give them."""
    spelling = {number_key(shape): shape for shape in used.unique()}
    exact = set(used)

    def as_used(ids: pd.Series) -> pd.Series:
        return ids.map(
            {id_: id_ if id_ in exact else spelling.get(number_key(id_)) for id_ in ids.dropna().unique()}
        )

    if not exact:
        return SHAPES.frame()
    points = feed.read_optional(tables.SHAPES, lambda rows: as_used(rows["shape_id"]).notna())
    points = points.rename(columns=lambda name: name.removeprefix("shape_pt_")).sort_values(
        ["shape_id", "sequence"]
    )
    points = points[(points["lat"].abs() <= 90) & (points["lon"].abs() <= 180)]
    return points.assign(
        shape_id=as_used(points["shape_id"]), sequence=points.groupby("shape_id").cumcount() + 1
    )
