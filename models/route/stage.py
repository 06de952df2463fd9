"""The `route` stage."""

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.check import evaluate
from transitplan.models.route.events.network import RoutedNetwork, build_network, route_at_lower_bounds
from transitplan.models.route.events.size import TooLargeError
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.route import ROUTED_DEMAND
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.demand import PAIR, period_demand
from transitplan.schemas.views.trips import runs_as_today

READS = (
    *("stops", "links", "demand", "change_rules", "today_trips", "patterns", "pattern_stops"),
    *("clock", "events", "activities", "routed_demand", "access", "turnarounds", "empty_runs"),
)
SECTIONS = (
    *("period_minutes", "demand", "route", "walking", "timetable.model", "search.time_limit_seconds"),
    *("fleet.same_place_km", "fleet.empty_detour", "fleet.empty_speed_kmh"),
)
# Values of a setting that give the same result as another.
ALIKE = {"timetable.model": {"iterated": "pesp", "timepass": "pesp"}}
ORIGINS_CHECKED = 5


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    """The objective is the passenger-minutes at the lower bounds, which no timetable can beat."""
    if runs_as_today(tables, settings):
        return Result(Status.SKIPPED, notes=("Today's trips keep their own times, so they need no events.",))
    demand = period_demand(tables.get("demand", DEMAND.frame()), settings)
    if len(tables.get("patterns", ())):
        try:
            network = build_network(tables, demand, settings, deadline)
        except TooLargeError as reason:
            return Result(Status.SKIPPED, notes=(str(reason),))
    elif "routed_demand" in tables:
        network = _weigh_given_network(tables, demand, deadline)
    else:
        reason_to_skip = (
            "The activities come with their weights." if "activities" in tables else "No line runs."
        )
        return Result(Status.SKIPPED, notes=(reason_to_skip,))
    _check(network)
    result = _result(network, demand)
    deadline.report(result.figures["passenger_minutes"], result.bound)
    return result


def _weigh_given_network(tables: Tables, demand: pd.DataFrame, deadline: Deadline) -> RoutedNetwork:
    pairs = ROUTED_DEMAND.frame(demand) if "demand" in tables else tables["routed_demand"]
    network = {name: tables[name] for name in ("clock", "events", "activities", "access") if name in tables}
    network["routed_demand"] = pairs[
        route_at_lower_bounds({**network, "routed_demand": pairs}, deadline).found
    ]
    routes = route_at_lower_bounds(network, deadline)
    return RoutedNetwork(
        {**network, "activities": tables["activities"].assign(passengers=routes.loads)}, routes
    )


def _check(network: RoutedNetwork) -> None:
    """The finished network must give the routes found while it was built, and admit its headway times."""
    tables, pairs = network.tables, network.tables["routed_demand"]
    sample = pairs["origin"].isin(pairs["origin"].unique()[:ORIGINS_CHECKED]).to_numpy()
    again = route_at_lower_bounds({**tables, "routed_demand": pairs[sample]}, Deadline())
    if not np.allclose(again.duration, network.routes.duration[sample]):
        raise CheckFailedError("The event-activity network does not hold the routes that gave its weights.")
    if "headway_times" in tables and len(evaluate(tables, tables["headway_times"]).violations):
        raise CheckFailedError("The times that should keep all headways break an activity's bounds.")


def _result(network: RoutedNetwork, demand: pd.DataFrame) -> Result:
    tables, routes = network.tables, network.routes
    passengers, (clock,) = tables["routed_demand"]["passengers"].to_numpy(), tables["clock"].itertuples()
    minutes = float(passengers @ routes.duration) / clock.units_per_minute
    figures = {
        "passenger_minutes": minutes,
        "events": len(tables["events"]),
        "activities": len(tables["activities"]),
        "units_per_minute": clock.units_per_minute,
    }
    if len(passengers):
        figures["mean_minutes"] = minutes / float(passengers.sum())
        figures["direct_share"] = float(passengers[routes.changes == 0].sum() / passengers.sum())
    if network.is_sample:
        note = (
            f"The network is large, so the passengers of {tables['routed_demand']['origin'].nunique():,} of "
            f"its {demand['origin'].nunique():,} origins stand for all in the search. "
            "The score counts everybody."
        )
        return Result(Status.FEASIBLE, tables, minutes, figures=figures, notes=(*network.notes, note))
    notes = (*network.notes, *_unreachable_notes(tables, demand))
    return Result(Status.OPTIMAL, tables, minutes, minutes, 0.0, figures, notes)


def _unreachable_notes(tables: Tables, demand: pd.DataFrame) -> tuple[str, ...]:
    served = pd.concat([tables[name][PAIR] for name in ("routed_demand", "walked_demand") if name in tables])
    stranded = demand[~pd.MultiIndex.from_frame(demand[PAIR]).isin(pd.MultiIndex.from_frame(served))]
    return tuple(
        f"{stranded['passengers'].sum():,.6g} passengers in {len(stranded):,} pair(s) have no route, "
        f"most of all from {pair.origin} to {pair.destination}."
        for pair in stranded.nlargest(1, "passengers").itertuples()
    )
