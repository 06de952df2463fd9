"""How passengers change: the rules of transfers.txt, and the walks between stations."""

import pandas as pd

from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.assumptions import WALK_KM
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.geometry import km_between, pairs_within
from transitplan.formats.gtfs.service.day import Day
from transitplan.formats.gtfs.service.ids import respelt
from transitplan.formats.gtfs.service.links import opposite
from transitplan.schemas.settings.score import WalkingSettings
from transitplan.schemas.tables.trips import CHANGE_RULES
from transitplan.schemas.views.network import ENDS

SIDES = ("from", "to")
NO_TRANSFER = 3
SCOPE = ["from_route", "to_route", "from_trip", "to_trip"]
LEAST_WALK_MINUTES = 0.1
# A feed's time for a change has a margin, which a walk at a journey's end has not. More is a long way round.
MOST_MARGIN_MINUTES = 5


def read_transfers(feed: Feed, day: Day) -> pd.DataFrame:
    """The rows whose stops, routes and trips, as far as they name any, are the day's."""
    rows = feed.read_optional(tables.TRANSFERS).rename(columns=lambda name: name.removesuffix("_id"))
    served = day.stops.index[day.stops["station"].isin(day.calls["stop_id"].unique())]
    everything = {"stop": day.stops.index, "route": day.routes.index, "trip": day.trips.index}
    for kind, known in (everything | {"stop": served}).items():
        for column in (f"{side}_{kind}" for side in SIDES):
            ids = respelt(rows[column], everything[kind])
            rows = rows.assign(**{column: ids})[ids.isna() | ids.isin(known)]
    return rows.fillna({"transfer_type": 0})


def change_rules(transfers: pd.DataFrame, day: Day) -> pd.DataFrame:
    rows = transfers[transfers["transfer_type"] <= NO_TRANSFER].dropna(subset=ENDS)
    if rows.empty:
        return CHANGE_RULES.frame()
    seconds, possible = rows["min_transfer_time"], rows["transfer_type"] != NO_TRANSFER
    rules = rows.assign(minutes=(seconds.where(possible & (seconds > 0)) / 60).round(2), possible=possible)
    rules = rules.assign(named=rules[SCOPE].notna().sum(axis=1))
    for side in SIDES:
        rules = _at_stations(rules, side, day)
    # Of rules for platforms that come to the same, the one that names the most holds, then the most lenient.
    rules = rules.sort_values(["named", "possible", "minutes"], ascending=[False, False, True], kind="stable")
    rules = rules.drop_duplicates([*ENDS, *SCOPE]).sort_values(ENDS, kind="stable", ignore_index=True)
    says_nothing = rules["possible"] & rules["minutes"].isna() & (rules["from_stop"] == rules["to_stop"])
    alone = says_nothing.groupby([rules[end] for end in ENDS]).transform("all")
    return CHANGE_RULES.frame(rules[~alone].reset_index(drop=True))


def _at_stations(rules: pd.DataFrame, side: str, day: Day) -> pd.DataFrame:
    """A rule for one of a station's platforms becomes a rule for each route that calls there."""
    stop, route, trip = (f"{side}_{kind}" for kind in ("stop", "route", "trip"))
    route_of = day.trips.groupby("source")["route_id"].first()
    calling = day.calls.assign(calls_here=day.calls["trip_id"].map(route_of))
    calling = calling[["stop_id", "platform", "calls_here"]].drop_duplicates()
    routes_at = {
        key: calling.groupby(key)["calls_here"].transform("nunique") for key in ("stop_id", "platform")
    }
    partial = calling[routes_at["platform"] < routes_at["stop_id"]].set_index("platform")["calls_here"]
    unused = ~rules[stop].isin(calling["platform"]) & ~rules[stop].isin(day.stops["parent_station"])
    rules = rules[~unused]
    general = rules[[route, trip]].isna().all(axis=1)
    narrowed = rules[general].join(partial, on=stop)
    rules = pd.concat(
        [rules[~general], narrowed.assign(**{route: narrowed["calls_here"]})], ignore_index=True
    )
    return rules.drop(columns="calls_here").assign(**{stop: rules[stop].map(day.stops["station"])})


def walks(stops: pd.DataFrame, rules: pd.DataFrame) -> pd.DataFrame:
    """Between all stations near each other, and those that the feed joins for every route."""
    places = stops.set_index("stop_id")
    general = rules[rules[SCOPE].isna().all(axis=1) & (rules["from_stop"] != rules["to_stop"])]
    given = general.loc[general["possible"], [*ENDS, "minutes"]]
    pairs = pd.concat([given, opposite(given), pairs_within(places, WALK_KM)], ignore_index=True)
    pairs = pairs.drop_duplicates(ENDS)
    km = pd.Series(km_between(places, pairs["from_stop"], pairs["to_stop"]), pairs.index)
    on_foot = (km * WalkingSettings().minutes_per_km).round(1).fillna(0).clip(lower=LEAST_WALK_MINUTES)
    banned = pd.MultiIndex.from_frame(general.loc[~general["possible"], ENDS])
    minutes = pairs["minutes"].where(
        km.isna() | ~(pairs["minutes"] - on_foot).between(0, MOST_MARGIN_MINUTES)
    )
    return pairs.assign(minutes=minutes.fillna(on_foot))[~pd.MultiIndex.from_frame(pairs[ENDS]).isin(banned)]
