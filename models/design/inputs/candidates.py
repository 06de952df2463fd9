"""What could be built, and what is there already."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from transitplan.models.design.inputs.geometry import positions, propose_links, well_spaced
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, directed_links, line_patterns, link_km


@dataclass(frozen=True)
class StudyArea:
    """The input as both the search and its verification see it."""

    stops: pd.DataFrame  # by stop id, with every dwell and population filled in
    links: pd.DataFrame  # those given and those proposed; all that may be built have a `build_cost`
    track: pd.DataFrame  # each direction in which a designed line may run, with its row in `links` as `link`
    rides: pd.DataFrame  # `service`, `from_stop`, `to_stop`, `minutes` of the existing network
    walks: pd.DataFrame
    demand: pd.DataFrame


def has_work(tables: Tables, settings: Settings) -> bool:
    """Whether the stage has anything to decide."""
    priced = any(tables[name]["build_cost"].notna().any() for name in ("stops", "links"))
    return priced or needs_proposals(tables)


def needs_proposals(tables: Tables) -> bool:
    """Whether there is no network at all, or candidate stops without any link to reach them."""
    stops, links = tables["stops"], tables["links"]
    transit = links[links["mode"] == "transit"]
    if transit.empty and not has_lines(tables):
        return True
    candidates = stops.loc[stops["build_cost"].notna(), "stop_id"]
    return not (candidates.empty or transit["build_cost"].notna().any() or touches(transit, candidates).any())


def has_lines(tables: Tables) -> bool:
    return "lines" in tables and not tables["lines"].empty


def touches(links: pd.DataFrame, stop_ids: pd.Series | pd.Index) -> pd.Series:
    return links["from_stop"].isin(stop_ids) | links["to_stop"].isin(stop_ids)


def study_area(tables: Tables, settings: Settings) -> StudyArea:
    stops = tables["stops"].set_index("stop_id", drop=False).rename_axis(None)
    stops = stops.fillna({"dwell_minutes": settings.route.dwell_minutes[0], "population": 0})
    closed = stops.index[(stops["kind"] == "zone") | stops.index.isin(settings.design.forbidden_stops)]
    links = _priced_links(tables, settings, stops.drop(closed))
    return StudyArea(
        stops=stops,
        links=links,
        track=_track(links[~touches(links, closed)], stops, settings),
        rides=_existing_rides(tables, links, settings),
        walks=directed_links(links, "walk"),
        demand=tables["demand"],
    )


def _priced_links(tables: Tables, settings: Settings, open_stops: pd.DataFrame) -> pd.DataFrame:
    stops, links = tables["stops"], tables["links"].reset_index(drop=True)
    if needs_proposals(tables):
        proposed = propose_links(open_stops, settings)
        given = pd.MultiIndex.from_frame(directed_links(links, "transit")[ENDS])
        is_new = ~pd.MultiIndex.from_frame(proposed[ENDS]).isin(given)
        links = pd.concat([links, proposed[is_new]], ignore_index=True)
    # Track to a stop that is yet to be built is of use only once a line runs on it.
    idle = (links["mode"] == "transit") & touches(links, stops.loc[stops["build_cost"].notna(), "stop_id"])
    return links.assign(build_cost=links["build_cost"].mask(idle & links["build_cost"].isna(), 0))


def _track(links: pd.DataFrame, stops: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    places = positions(stops)
    straight = np.abs(places[links["from_stop"]].to_numpy() - places[links["to_stop"]].to_numpy())
    km = links["km"].fillna(pd.Series(straight, index=links.index)).fillna(link_km(links, settings))
    usable = links[links["build_cost"].isna() | well_spaced(km.to_numpy(), settings.design)]
    track = directed_links(
        usable[usable["from_stop"] != usable["to_stop"]].reset_index(names="link"), "transit"
    )
    has_way_back = pd.MultiIndex.from_frame(track[ENDS[::-1]]).isin(pd.MultiIndex.from_frame(track[ENDS]))
    return track.loc[has_way_back, ["link", *ENDS, "minutes"]]


def _existing_rides(tables: Tables, links: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    if not has_lines(tables):
        existing = directed_links(links[links["build_cost"].isna()], "transit")
        return existing[[*ENDS, "minutes"]].assign(service="network")
    calls = line_patterns(tables, settings)["pattern_stops"]
    rides = {
        "from_stop": calls.groupby("pattern_id")["stop_id"].shift(),
        "to_stop": calls["stop_id"],
        "minutes": calls["run_minutes"],
        "service": calls["pattern_id"],
    }
    return pd.DataFrame(rides).dropna().sort_values("minutes").drop_duplicates(["service", *ENDS])
