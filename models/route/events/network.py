"""Builds the event-activity network of a line plan, and routes its passengers at the lower bounds."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.events.changes import possible_changes, useful_activities
from transitplan.models.route.events.clock import Clock, choose_clock
from transitplan.models.route.events.frequencies import frequency_notes
from transitplan.models.route.events.headways import feasible_headways
from transitplan.models.route.events.repetitions import Repeater
from transitplan.models.route.events.size import check_size
from transitplan.models.route.events.trips import pattern_calls, trip_activities, trip_events
from transitplan.models.route.events.turnarounds import turnarounds
from transitplan.models.route.passengers.riders import access_walks, first_wait_minutes
from transitplan.models.route.passengers.sample import sample_origins
from transitplan.models.route.passengers.shortest import Routes, shortest_routes
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.route import ROUTED_DEMAND, WALKED_DEMAND
from transitplan.schemas.views.walks import walks


class RoutedNetwork(NamedTuple):
    tables: dict[str, pd.DataFrame]
    routes: Routes
    """Of `routed_demand`."""
    notes: tuple[str, ...] = ()
    is_sample: bool = False


def build_network(
    tables: Tables, demand: pd.DataFrame, settings: Settings, deadline: Deadline
) -> RoutedNetwork:
    calls = pattern_calls(tables, settings)
    clock = choose_clock([calls[f"{kind}_minutes"] for kind in ("run", "dwell", "headway")], settings)
    events = trip_events(calls, clock, settings)
    check_size("events", events["repetitions"].sum())
    sample = sample_origins(demand, events["repetitions"].sum())
    headways = feasible_headways(events, clock, settings, deadline)

    single, routes = _split_demand(_single_trips(events, sample, tables, clock, settings), clock, deadline)
    keep, change_notes = useful_activities(single, routes, settings, deadline)
    activities = pd.concat([single["activities"].assign(passengers=routes.loads)[keep], headways.activities])

    repeater = Repeater(events, clock.period)
    repeated = repeater.activities(activities, turnarounds(events, tables, clock, settings))
    network = {**single, "events": repeater.events(), "activities": repeated}
    if headways.times is not None:
        network["headway_times"] = repeater.times(headways.times)
    return RoutedNetwork(
        network, routes, (*headways.notes, *frequency_notes(calls), *change_notes), len(sample) < len(demand)
    )


def route_at_lower_bounds(network: Tables, deadline: Deadline) -> Routes:
    return shortest_routes(network, network["activities"]["lower"].to_numpy(), deadline)


def _single_trips(
    events: pd.DataFrame, demand: pd.DataFrame, tables: Tables, clock: Clock, settings: Settings
) -> Tables:
    """At the lower bounds all repetitions are alike, so passengers are routed on one."""
    paths = walks(tables, settings)
    changes = possible_changes(events, paths[paths["for_change"]], tables, clock, settings)
    paths = paths[paths["at_ends"]]
    on_foot = dict(zip(zip(paths["from_stop"], paths["to_stop"], strict=True), paths["minutes"], strict=True))
    pairs = zip(demand["origin"], demand["destination"], strict=True)
    return {
        "clock": clock.table(),
        "events": events,
        "activities": pd.concat([trip_activities(events), changes], ignore_index=True),
        "access": access_walks(paths, demand, events, clock),
        "routed_demand": demand.assign(walk_minutes=[on_foot.get(pair, np.inf) for pair in pairs]),
    }


def _split_demand(network: Tables, clock: Clock, deadline: Deadline) -> tuple[Tables, Routes]:
    """The network with only the riders in `routed_demand`, the walkers apart, and the riders' routes."""
    routes = route_at_lower_bounds(network, deadline)
    demand = network["routed_demand"].assign(wait_minutes=first_wait_minutes(routes, network["events"]))
    rides = routes.duration / clock.units_per_minute + demand["wait_minutes"] < demand["walk_minutes"]
    walkers = ~rides & np.isfinite(demand["walk_minutes"])
    network = {
        **network,
        "routed_demand": ROUTED_DEMAND.frame(demand[rides].reset_index(drop=True)),
        "walked_demand": WALKED_DEMAND.frame(demand[walkers].reset_index(drop=True)),
    }
    return network, routes if rides.all() else route_at_lower_bounds(network, deadline)
