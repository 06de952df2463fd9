"""Builds the event-activity network of a line plan, and routes its passengers at the lower bounds."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.route.events.changes import possible_changes, useful_activities
from transitplan.models.route.events.clock import Clock, choose_clock
from transitplan.models.route.events.headways import feasible_headways
from transitplan.models.route.events.repetitions import Repeater
from transitplan.models.route.events.size import check_size
from transitplan.models.route.events.trips import pattern_calls, trip_activities, trip_events
from transitplan.models.route.events.turnarounds import turnarounds
from transitplan.models.route.passengers.riders import access_walks, first_wait_minutes
from transitplan.models.route.passengers.shortest import Routes, shortest_routes
from transitplan.models.route.passengers.walking import Footpaths
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.route import ROUTED_DEMAND, WALKED_DEMAND
from transitplan.schemas.views.network import ENDS


class RoutedNetwork(NamedTuple):
    tables: dict[str, pd.DataFrame]
    routes: Routes
    """Of `routed_demand`."""
    notes: tuple[str, ...] = ()


def build_network(tables: Tables, demand: pd.DataFrame, settings: Settings) -> RoutedNetwork:
    calls = pattern_calls(tables, settings)
    clock = choose_clock([calls[f"{kind}_minutes"] for kind in ("run", "dwell", "headway")], settings)
    events = trip_events(calls, clock, settings)
    check_size("events", events["repetitions"].sum())
    check_size("events x origins", events["repetitions"].sum() * demand["origin"].nunique())

    footpaths = Footpaths(tables)
    demand = demand.assign(walk_minutes=footpaths.minutes(demand))
    single, routes = _split_demand(*_route_on_single_trips(events, footpaths, demand, clock, settings), clock)
    keep, change_notes = useful_activities(single, routes, settings.route.max_change_activities)
    travelled = single["activities"].assign(passengers=routes.loads)[keep]
    headways = feasible_headways(events, clock)
    activities = pd.concat([travelled, turnarounds(events, tables, clock, settings), headways.activities])

    repeater = Repeater(events, clock.period)
    network = {**single, "events": repeater.events(), "activities": repeater.activities(activities)}
    if headways.times is not None:
        network["headway_times"] = repeater.times(headways.times)
    return RoutedNetwork(network, routes, (*_frequency_notes(calls), *change_notes, *headways.notes))


def route_at_lower_bounds(network: Tables) -> Routes:
    return shortest_routes(network, network["activities"]["lower"].to_numpy())


def _route_on_single_trips(
    events: pd.DataFrame, footpaths: Footpaths, demand: pd.DataFrame, clock: Clock, settings: Settings
) -> tuple[Tables, Routes]:
    """At the lower bounds all repetitions are alike, so passengers are routed on one."""

    def routed(walks: pd.DataFrame) -> tuple[Tables, Routes]:
        changes = possible_changes(events, walks, clock, settings)
        network = {
            "clock": clock.table(),
            "events": events,
            "activities": pd.concat([trip_activities(events), changes], ignore_index=True),
            "access": access_walks(walks, demand, events, clock),
            "routed_demand": demand,
        }
        return network, route_at_lower_bounds(network)

    near = footpaths.between(pd.concat([events["stop_id"], demand["origin"], demand["destination"]]))
    network, routes = routed(near)
    stranded = demand[~routes.found & np.isinf(demand["walk_minutes"])]
    far = footpaths.needed_by(
        stranded, events.assign(minutes=events["run_minutes"]).query("type == 'arrival'")
    )
    return routed(pd.concat([near, far]).drop_duplicates(ENDS)) if len(far) else (network, routes)


def _split_demand(network: Tables, routes: Routes, clock: Clock) -> tuple[Tables, Routes]:
    """The network with only the riders in `routed_demand`, the walkers apart, and the riders' routes."""
    demand = network["routed_demand"].assign(wait_minutes=first_wait_minutes(routes, network["events"]))
    rides = routes.duration / clock.units_per_minute + demand["wait_minutes"] < demand["walk_minutes"]
    walks = ~rides & np.isfinite(demand["walk_minutes"])
    network = {
        **network,
        "routed_demand": ROUTED_DEMAND.frame(demand[rides].reset_index(drop=True)),
        "walked_demand": WALKED_DEMAND.frame(demand[walks].reset_index(drop=True)),
    }
    return network, routes if rides.all() else route_at_lower_bounds(network)


def _frequency_notes(calls: pd.DataFrame) -> tuple[str, ...]:
    lines = calls[~np.isclose(calls["trips"], calls["repetitions"])].drop_duplicates("line_id")
    return tuple(
        f"A periodic timetable needs whole trips in the period, so it rounds those of {len(lines)} line(s): "
        f"line {line.line_id} runs {line.repetitions} instead of {line.trips:.3g}."
        for line in lines.head(1).itertuples()
    )
