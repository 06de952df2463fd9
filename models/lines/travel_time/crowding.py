"""The places that busy links should have, and the trips that an assigned plan's routes need."""

import math

import numpy as np
import pandas as pd

from transitplan.models.common.periodic.patterns import departure_trips
from transitplan.models.lines.given import hand_on
from transitplan.models.lines.measures import Measures
from transitplan.models.lines.travel_time.given import Given
from transitplan.models.score import best_journeys, journey_figures
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.lines import NEEDED_PLACES
from transitplan.schemas.views.network import ENDS, line_patterns
from transitplan.schemas.views.trips import todays_trips

# Passengers spread over added trips unevenly, so a link gets more places than it lacked.
PLACES_PER_EXCESS_PASSENGER = 1.5
NEARLY_FULL = 0.7
# Loads at equilibrium are exact only to the assignment's gap.
ROUNDING_TRIPS = 1e-3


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


def needed_trips(start: Given, tables: Tables) -> list[int]:
    """For each route of an assigned plan: the fewest that carry its fullest segment. Else none."""
    if "start_segment_loads" not in tables:
        return []
    fullest = tables["start_segment_loads"].groupby("line_id")["load_factor"].max()
    shares = start.tables["patterns"]["line_id"].map(fullest).fillna(0).to_numpy()
    return [
        max(
            math.ceil(shares[row] * len(run.starts) - ROUNDING_TRIPS)
            for row, run in zip(rows, route.runs, strict=True)
        )
        for rows, route in start.routes
    ]


def lead_over_today(first: Tables, tables: Tables, settings: Settings) -> float:
    """Today's travel time as a multiple of an assigned plan's. Relief may slow the plan down by no more.

    A feed does not say how many fit in a vehicle, so its overloads may be those of a guess.
    """
    if "today_trips" not in tables or "start_segment_loads" not in tables or "line_departures" not in first:
        return np.inf
    planned = {**tables, **first, **line_patterns({**tables, **first}, settings)}
    today, plan = (
        journey_figures(best_journeys({**planned, **trips}, settings))["travel_minutes"]
        for trips in (todays_trips(tables), departure_trips(planned, settings))
    )
    return today / plan
