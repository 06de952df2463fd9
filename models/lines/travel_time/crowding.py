"""The places that busy links should have. An assignment of an earlier plan raises them where it overloads."""

import numpy as np
import pandas as pd

from transitplan.models.common.periodic.patterns import departure_trips
from transitplan.models.lines.given import hand_on
from transitplan.models.lines.measures import Measures
from transitplan.models.score import best_journeys, journey_figures
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.lines import NEEDED_PLACES
from transitplan.schemas.views.network import ENDS, line_patterns
from transitplan.schemas.views.trips import todays_trips

# Passengers spread over added trips unevenly, so a link gets more places than it lacked.
PLACES_PER_EXCESS_PASSENGER = 1.5
# Of today's travel time, against the search's own errors.
KEPT_LEAD = 0.995
NEARLY_FULL = 0.7


def needed_places(first: Tables, tables: Tables, settings: Settings) -> pd.DataFrame:
    """`first` is the plan that the search starts from."""
    if "start_segment_loads" in tables:
        return _against_overloads(first, tables, settings)
    return _for_shortest_paths(first, tables, settings)


def _for_shortest_paths(first: Tables, tables: Tables, settings: Settings) -> pd.DataFrame:
    """Before any assignment. Where passengers can walk to another street, shortest paths say too little.

    Beside today's trips only nearly full links count, and they need no more places than they have today:
    only time that the plan has gained may be spent on more.
    """
    if (tables["links"]["mode"] == "walk").any():
        return NEEDED_PLACES.frame()
    loads = hand_on({**tables, **first}, settings).tables["planned_loads"]
    busy = loads[loads["passengers"] > settings.vehicle.capacity].set_index(ENDS)
    places = busy["passengers"].rename("places")
    if "today_trips" in tables:
        today = _offered(first, tables, settings).reindex(places.index, fill_value=0)
        places = places.clip(upper=today)[places > NEARLY_FULL * today]
    return NEEDED_PLACES.frame(places.reset_index())


def _offered(plan: Tables, tables: Tables, settings: Settings) -> pd.Series:
    return Measures({**tables, **plan}, settings).hops.groupby(ENDS)["places"].sum()


def _against_overloads(earlier: Tables, tables: Tables, settings: Settings) -> pd.DataFrame:
    needed = tables.get("start_needed_places", NEEDED_PLACES.frame())
    segments = tables["start_segment_loads"]
    excess = (
        (segments["passengers"] - segments["capacity"])
        .clip(lower=0)
        .groupby([segments[end] for end in ENDS])
        .sum()
    )
    offered = _offered(earlier, tables, settings)
    raised = (
        (offered + PLACES_PER_EXCESS_PASSENGER * excess[excess > 0]).dropna().rename("places").reset_index()
    )
    return NEEDED_PLACES.frame(pd.concat([needed, raised]).groupby(ENDS, as_index=False).max())


def time_to_spare(first: Tables, tables: Tables, settings: Settings) -> float:
    """The share by which relief may slow the plan down: it stays faster than today's trips.

    A feed does not say how many fit in a vehicle, so its overloads may be those of a guess.
    """
    if "today_trips" not in tables or "start_segment_loads" not in tables or "line_departures" not in first:
        return np.inf
    planned = {**tables, **first, **line_patterns({**tables, **first}, settings)}
    today, plan = (
        journey_figures(best_journeys({**planned, **trips}, settings))["travel_minutes"]
        for trips in (todays_trips(tables), departure_trips(planned, settings))
    )
    return max(KEPT_LEAD * today / plan - 1, 0)
