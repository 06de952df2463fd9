"""The trips into which passengers may stay seated."""

import pandas as pd

from transitplan.formats.gtfs.service.day import Day

STAY_SEATED, MUST_ALIGHT = 4, 5
# After a longer stand, a ring's vehicle has had a break and is no longer on its way round.
LONGEST_STAND_MINUTES = 15.0
PAIR = ["from_trip", "to_trip"]


def continuations(day: Day, transfers: pd.DataFrame) -> pd.Series:
    """By trip: the next one, where the feed says so or one vehicle goes on round a ring."""
    said, denied = (
        transfers.loc[transfers["transfer_type"] == kind, PAIR].dropna()
        for kind in (STAY_SEATED, MUST_ALIGHT)
    )
    pairs = pd.concat([said, _round_rings(day.trips)], ignore_index=True)
    pairs = pairs[~pd.MultiIndex.from_frame(pairs).isin(pd.MultiIndex.from_frame(denied))]
    end = day.trips["end"].reindex(pairs["from_trip"]).to_numpy()
    start = day.trips["start"].reindex(pairs["to_trip"]).to_numpy()
    pairs = pairs[((start - end).round(6) >= 0) & (pairs["from_trip"] != pairs["to_trip"])]
    return pairs.drop_duplicates("from_trip").drop_duplicates("to_trip").set_index("from_trip")["to_trip"]


def _round_rings(trips: pd.DataFrame) -> pd.DataFrame:
    in_blocks = trips.dropna(subset="block_id").round({"start": 6, "end": 6}).reset_index()
    rings = in_blocks[in_blocks["first_stop"] == in_blocks["last_stop"]]
    if rings.empty:
        return pd.DataFrame(columns=PAIR, dtype="str")
    same = ["block_id", "route_id", "first_stop"]
    joined = pd.merge_asof(
        rings[[*same, "end"]].assign(from_trip=rings["trip_id"]).sort_values("end"),
        in_blocks[[*same, "start"]].assign(to_trip=in_blocks["trip_id"]).sort_values("start"),
        left_on="end",
        right_on="start",
        by=same,
        direction="forward",
        tolerance=LONGEST_STAND_MINUTES,
    )
    return joined[PAIR].dropna()
