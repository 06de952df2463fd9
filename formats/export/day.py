"""A plan's trips as passengers are shown them: by route and direction, each with its vehicle."""

import numpy as np
import pandas as pd

from transitplan.formats.export.contents import require, require_links, stop_names
from transitplan.schemas.plan import Plan
from transitplan.schemas.tables.trips import TRIPS
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.network import route_ids
from transitplan.schemas.views.trips import runs_as_today


def day_trips(plan: Plan) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The trips by id in order of time, each with its route, direction, sign and block; and their calls."""
    require_links(plan)
    if "trips" not in plan.tables:
        require(plan, "timetable", "timetable")
    trips = with_ends(plan.tables["trips"], plan.tables["trip_stops"]).sort_values("start", kind="stable")
    trips = trips.assign(
        direction_id=_directions(trips, plan),
        headsign=trips["headsign"].fillna(trips["last_stop"].map(stop_names(plan))),
        block_id=_block_ids(trips, plan),
    )
    calls = plan.tables["trip_stops"]
    return trips, calls.iloc[np.lexsort((calls["sequence"], trips.index.get_indexer(calls["trip_id"])))]


def with_ends(trips: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    by_trip = calls.sort_values("sequence", kind="stable").groupby("trip_id")
    ends = by_trip.agg(
        first_stop=("stop_id", "first"),
        last_stop=("stop_id", "last"),
        start=("departure", "first"),
        end=("arrival", "last"),
        calls=("stop_id", "size"),
    )
    return TRIPS.frame(trips).assign(route_id=route_ids(trips)).set_index("trip_id").join(ends)


def courses(calls: pd.DataFrame) -> dict[str, tuple[str, ...]]:
    """Each trip's stops."""
    ordered, stops = calls.sort_values("sequence", kind="stable"), dict[str, list[str]]()
    for trip, stop in zip(ordered["trip_id"].tolist(), ordered["stop_id"].tolist(), strict=True):
        stops.setdefault(trip, []).append(stop)
    return {trip: tuple(course) for trip, course in stops.items()}


def keeps_own_blocks(trips: pd.DataFrame, plan: Plan) -> bool:
    """Today's trips do, if all have one and no vehicle is in two places at once."""
    given = plan.tables["trips"].set_index("trip_id")["block_id"].reindex(trips.index)
    free_from = trips["end"].groupby(given).shift()
    sound = given.notna().all() and not (trips["start"] < free_from).any()
    return runs_as_today(plan.tables, plan.settings) and bool(sound)


def _block_ids(trips: pd.DataFrame, plan: Plan) -> pd.Series:
    if keeps_own_blocks(trips, plan) or "blocks" not in plan.tables:
        return trips["block_id"]
    return (
        plan.tables["blocks"].dropna(subset="trip_id").set_index("trip_id")["block_id"].reindex(trips.index)
    )


def _directions(trips: pd.DataFrame, plan: Plan) -> pd.Series:
    """A one-way line knows only its own direction. On its route, that is told by where it heads."""
    today = trips[:0]
    if "today_trips" in plan.tables:
        today = with_ends(plan.tables["today_trips"], plan.tables["today_trip_stops"])
    today = today.dropna(subset="direction_id")
    of_line = _headings(trips, "direction", "line_id", plan)
    of_route = _headings(trips, "direction", "route_id", plan)
    of_route = _headings(today, "direction_id", "route_id", plan).combine_first(of_route)
    along = of_line.loc[trips["line_id"]].to_numpy() * of_route.loc[trips["route_id"]].to_numpy()
    return trips["direction_id"].fillna(trips["direction"] ^ (along.sum(axis=1) < 0)).astype(int)


def _headings(trips: pd.DataFrame, direction: str, by: str, plan: Plan) -> pd.DataFrame:
    """From end to end of the longest trip in direction 0. Without places, any line-up of the stops does."""
    stops = plan.scenario_tables.get("stops", plan.tables["stops"]).set_index("stop_id")
    places = plane_km(stops)
    if places.isna().any(axis=None):
        places = pd.DataFrame({"x": np.arange(len(stops)), "y": 0}, stops.index)
    longest = trips.sort_values("calls", ascending=False, kind="stable").drop_duplicates(by)
    first, last = (places.reindex(longest[end]).to_numpy(float) for end in ("first_stop", "last_stop"))
    signs = 1 - 2 * longest[[direction]].to_numpy(float)
    return pd.DataFrame((last - first) * signs, longest[by])
