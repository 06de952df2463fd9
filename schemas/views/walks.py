"""The one definition of where passengers can walk, and how long it takes them."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.network import ENDS, directed_links
from transitplan.schemas.views.paths import LinkGraph

# Where no distance is set. In a city, walk links join nearly every stop to every other.
LONGEST_CHAIN_MINUTES = 30
SMALL_GROUP_STOPS = 50  # that walk links join: among these, a chain may be of any length
ROUNDING_MINUTES = 1e-9


def walks(tables: Tables, settings: Settings) -> pd.DataFrame:
    """`from_stop`, `to_stop`, `minutes`, and whether the walk may serve `at_ends` and `for_change`.

    A row for each direction, between different stops. A journey has one walk at most at each end and
    in each change, or is one walk `at_ends`. A change also takes `route.min_transfer_minutes` at least.
    """
    stops, walking = tables["stops"], settings.walking
    ids, is_zone = pd.Index(stops["stop_id"]), (stops["kind"] == "zone").to_numpy()
    graph = LinkGraph(stops, directed_links(tables["links"], "walk"))
    longest_chain = np.where(graph.group_sizes() > SMALL_GROUP_STOPS, LONGEST_CHAIN_MINUTES, np.inf)
    at_ends, for_change = (
        longest_chain if km is None else np.full(len(stops), km * walking.minutes_per_km)
        for km in (walking.access_km, walking.change_km)
    )
    ways = pd.concat(
        [
            graph.links.assign(at_ends=True, for_change=True),
            _within(
                graph.ways_within(np.maximum(at_ends, for_change) + ROUNDING_MINUTES), at_ends, for_change
            ),
            _straight_lines(stops, graph.links, settings),
        ]
    )
    ways = ways.groupby(["tail", "head"], as_index=False).agg(
        {"minutes": "min", "at_ends": "max", "for_change": "max"}
    )
    ways["for_change"] &= ~(is_zone[ways["tail"]] | is_zone[ways["head"]])
    ways = ways[(ways["at_ends"] | ways["for_change"]) & (ways["tail"] != ways["head"])]
    ways = ways.assign(from_stop=ids[ways["tail"]], to_stop=ids[ways["head"]])
    return ways[[*ENDS, "minutes", "at_ends", "for_change"]].reset_index(drop=True)


def _within(ways: pd.DataFrame, at_ends: np.ndarray, for_change: np.ndarray) -> pd.DataFrame:
    minutes = ways["minutes"] - ROUNDING_MINUTES
    return ways.assign(
        at_ends=minutes <= at_ends[ways["tail"]], for_change=minutes <= for_change[ways["tail"]]
    )


def _straight_lines(stops: pd.DataFrame, links: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Between the stops that no link joins: a link knows its own time better."""
    walking = settings.walking
    access_km, change_km = (-1 if km is None else km for km in (walking.access_km, walking.change_km))
    places = plane_km(stops).to_numpy(float)
    placed = np.flatnonzero(~np.isnan(places).any(axis=1) & (max(access_km, change_km) >= 0))
    near = placed[KDTree(places[placed]).query_pairs(max(access_km, change_km, 0), output_type="ndarray")]
    tails, heads = np.concatenate([near, near[:, ::-1]]).T
    km = np.linalg.norm(places[tails] - places[heads], axis=1)
    lines = pd.DataFrame({"tail": tails, "head": heads, "minutes": km * walking.minutes_per_km})
    linked = np.isin(tails * len(stops) + heads, links["tail"] * len(stops) + links["head"])
    return lines.assign(at_ends=km <= access_km, for_change=km <= change_km)[~linked]
