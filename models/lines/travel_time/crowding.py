"""The places that busy links should have. An assignment of an earlier plan raises them where it overloads."""

import pandas as pd

from transitplan.models.lines.given import hand_on
from transitplan.models.lines.measures import Measures
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.lines import NEEDED_PLACES
from transitplan.schemas.views.network import ENDS

# Passengers spread over added trips unevenly, so a link gets more places than it lacked.
PLACES_PER_EXCESS_PASSENGER = 1.5


def needed_places(first: Tables, tables: Tables, settings: Settings) -> pd.DataFrame:
    """`first` is the plan that the search starts from."""
    if "start_segment_loads" in tables:
        return _against_overloads(first, tables, settings)
    return _for_shortest_paths(first, tables, settings)


def _for_shortest_paths(first: Tables, tables: Tables, settings: Settings) -> pd.DataFrame:
    """Before any assignment. Where passengers can walk to another street, shortest paths say too little."""
    if (tables["links"]["mode"] == "walk").any():
        return NEEDED_PLACES.frame()
    loads = hand_on({**tables, **first}, settings).tables["planned_loads"]
    busy = loads[loads["passengers"] > settings.vehicle.capacity]
    return NEEDED_PLACES.frame(busy.assign(places=busy["passengers"]).reset_index(drop=True))


def _against_overloads(earlier: Tables, tables: Tables, settings: Settings) -> pd.DataFrame:
    needed = tables.get("start_needed_places", NEEDED_PLACES.frame())
    segments = tables["start_segment_loads"]
    excess = (
        (segments["passengers"] - segments["capacity"])
        .clip(lower=0)
        .groupby([segments[end] for end in ENDS])
        .sum()
    )
    offered = Measures({**tables, **earlier}, settings).hops.groupby(ENDS)["places"].sum()
    raised = (
        (offered + PLACES_PER_EXCESS_PASSENGER * excess[excess > 0]).dropna().rename("places").reset_index()
    )
    return NEEDED_PLACES.frame(pd.concat([needed, raised]).groupby(ENDS, as_index=False).max())
