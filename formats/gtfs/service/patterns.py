"""The sequences of stations that each route's trips follow, with their usual times."""

from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np
import pandas as pd

from transitplan.formats.gtfs.service.hops import mean_of
from transitplan.schemas.views.network import ENDS


@dataclass(frozen=True, eq=False)
class Pattern:
    route_id: str
    mode: str
    stops: tuple[str, ...]
    sources: tuple[str, ...]  # the feed's trips
    runs: int  # in the window
    # For each hop:
    minutes: np.ndarray
    link_minutes: np.ndarray  # NaN where the hop skips stops
    km: np.ndarray
    may_board: np.ndarray
    may_alight: np.ndarray

    def shared_stops(self, other: "Pattern") -> int:
        """Those that both serve in the same order."""
        blocks = SequenceMatcher(None, self.stops, other.stops, autojunk=False).get_matching_blocks()
        return sum(block.size for block in blocks)


def patterns_of(hops: pd.DataFrame, stops: pd.DataFrame, ridden: pd.DataFrame) -> list[Pattern]:
    """The most frequent first, then the longest."""
    trips = hops.drop_duplicates("trip_id").set_index("trip_id")
    sequences = {trip: [first] for trip, first in trips["from_stop"].items()}
    for trip, stop in zip(hops["trip_id"].tolist(), hops["to_stop"].tolist(), strict=True):
        sequences[trip].append(stop)
    sources: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for trip, route in trips["route_id"].items():
        sources.setdefault((route, tuple(sequences[trip])), []).append(trip)
    number = {trip: place for place, members in enumerate(sources.values()) for trip in members}
    usual = _usual_hops(hops.assign(pattern=hops["trip_id"].map(number)), stops, ridden)
    runs, modes = trips["runs"].to_dict(), trips["mode"].to_dict()
    patterns = [
        Pattern(
            route,
            modes[members[0]],
            calls,
            tuple(members),
            sum(runs[trip] for trip in members),
            **{name: values.to_numpy() for name, values in own.items()},
        )
        for ((route, calls), members), (_, own) in zip(sources.items(), usual.groupby("pattern"), strict=True)
    ]
    return sorted(patterns, key=lambda pattern: (-pattern.runs, -len(pattern.stops)))


def _usual_hops(hops: pd.DataFrame, stops: pd.DataFrame, ridden: pd.DataFrame) -> pd.DataFrame:
    """A stop's dwell is the same for all lines, so a pattern's own difference goes into its next ride."""
    key = ["pattern", "place"]
    dwell = hops["from_stop"].map(stops.set_index("stop_id")["dwell_minutes"]).fillna(0)
    hops = hops.assign(
        place=hops.groupby("trip_id").cumcount(),
        minutes=hops["minutes"] + (hops["dwell_minutes"] - dwell).fillna(0),
    )
    links = hops.groupby(key)[ENDS].first().join(ridden, on=ENDS)
    # Rounding the running total keeps the whole trip's time, as does never letting it fall.
    total = mean_of(hops, "minutes", key).groupby("pattern").cumsum().round(2).groupby("pattern").cummax()
    return pd.DataFrame(
        {
            "minutes": (total - total.groupby("pattern").shift(fill_value=0)).round(2),
            "link_minutes": links["minutes"].mask(links["skips"]),
            "km": links["km"],
            **{flag: mean_of(hops, flag, key) >= 0.5 for flag in ("may_board", "may_alight")},
        }
    )
