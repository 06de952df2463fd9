"""The roads and tracks that today's vehicles use."""

import pandas as pd

from transitplan.formats.gtfs.assumptions import WALK_KM
from transitplan.formats.gtfs.geometry import km_between
from transitplan.formats.gtfs.service.day import Day
from transitplan.formats.gtfs.service.hops import mean_of
from transitplan.formats.gtfs.service.skips import ROAD, km_by_skipped_stops
from transitplan.schemas.tables.scenario import LINKS
from transitplan.schemas.views.network import ENDS

# A time that is faster than this is a slip in the feed, and no new line may count on it.
TOP_KMH = {ROAD: 100}
TOP_KMH_ELSEWHERE = 300
# Between two kerbs of a terminal: a minute to turn, and streets a third longer than the line at 25 km/h.
TURN_MINUTES, TURN_MINUTES_PER_KM = 1, 3.2


def rides(hops: pd.DataFrame, day: Day, shapes: pd.DataFrame) -> pd.DataFrame:
    """By `from_stop` and `to_stop`: the mean `minutes`, the `km`, and whether it only `skips` stops."""
    by_mode, around = hops.drop_duplicates([*ENDS, "mode"]), km_by_skipped_stops(hops, day, shapes)
    top_speed = by_mode["mode"].map(TOP_KMH).fillna(TOP_KMH_ELSEWHERE)
    found = by_mode.assign(
        km=around.combine_first(by_mode["km"]),
        skips=by_mode.index.isin(around.index),
        least=by_mode["km"] * 60 / top_speed,
    )
    found = found.groupby(ENDS)[["km", "skips", "least"]].min()
    minutes = mean_of(hops, "road_minutes", ENDS).clip(lower=found.pop("least"))
    return found.assign(minutes=minutes.round(2), km=found["km"].round(3))


def turns(day: Day) -> pd.DataFrame:
    """From the kerb where a bus ends a trip to the one nearby where its route or its block goes on."""
    trips = day.trips[day.trips["mode"] == ROAD].sort_values("start")
    trips = trips.rename(columns={"last_stop": "from_stop", "first_stop": "to_stop"})
    ends, starts = (trips[["route_id", end]].drop_duplicates() for end in ENDS)
    in_blocks = trips.assign(to_stop=trips.groupby("block_id")["to_stop"].shift(-1))
    pairs = pd.concat([ends.merge(starts)[ENDS], in_blocks[ENDS].dropna()]).drop_duplicates()
    km = km_between(day.stops, pairs["from_stop"], pairs["to_stop"])
    pairs = pairs.assign(minutes=(TURN_MINUTES + km * TURN_MINUTES_PER_KM).round(2))
    return pairs[(km <= WALK_KM) & (pairs["from_stop"] != pairs["to_stop"])]


def links_table(
    ridden: pd.DataFrame, turning: pd.DataFrame, walks: pd.DataFrame, stops: pd.DataFrame
) -> pd.DataFrame:
    turning = turning[~pd.MultiIndex.from_frame(turning[ENDS]).isin(ridden.index)]
    transit = pd.concat([ridden[~ridden["skips"]].reset_index(), turning]).assign(mode="transit")
    links = pd.concat([transit, walks.assign(mode="walk")], ignore_index=True)
    links["km"] = km_between(stops, links["from_stop"], links["to_stop"]).round(3)
    return LINKS.frame(_joined_directions(links))


def opposite(links: pd.DataFrame) -> pd.DataFrame:
    return links.rename(columns=dict(zip(ENDS, ENDS[::-1], strict=True)))


def _joined_directions(links: pd.DataFrame) -> pd.DataFrame:
    """Opposite links that are otherwise equal are written as one."""
    same = [*ENDS, "mode", "minutes"]
    back = links[same].merge(opposite(links)[same].reset_index(), how="left", on=same)["index"]
    return links.assign(one_way=back.isna())[~(back < links.index)].reset_index(drop=True)
