"""Passengers follow the strategy to their destination."""

from typing import NamedTuple

import numpy as np

from transitplan.models.assign.flows import BOARDINGS, JOURNEY, RIDE, WAIT, WALK, Flows
from transitplan.models.assign.problem import Demand, Floats, Indices, Network
from transitplan.models.assign.strategies.platforms import combined_frequency
from transitplan.models.assign.strategies.prices import Prices
from transitplan.models.assign.strategies.strategy import NONE, Strategy, find_strategy, new_strategy
from transitplan.models.common.kernels import inlined, kernel

PARTS = len(JOURNEY)


class Workspace(NamedTuple):
    """One thread's arrays, by stop."""

    strategy: Strategy
    passengers: Floats
    not_boarded: Floats  # those of them who have not boarded yet
    boarded_once: Floats
    journeys: Floats  # the expected JOURNEY from here on


def new_workspace(network: Network) -> Workspace:
    stops = len(network.is_zone)
    counts = np.empty(stops), np.empty(stops), np.empty(stops)
    return Workspace(new_strategy(network), *counts, np.empty((stops, PARTS)))


@kernel
def load_destinations(
    network: Network,
    prices: Prices,
    demand: Demand,
    destinations: Indices,
    work: Workspace,
    flows: Flows,
    least_costs: Floats,
) -> None:
    """Add their passengers to `flows`, and write the cost of each pair: infinite if it cannot be served."""
    for destination in destinations:
        settled = find_strategy(network, prices, destination, work.strategy)
        _set_out(demand, destination, work)
        _travel(network, settled, work, flows)
        flows.direct[0] += work.not_boarded[destination] + work.boarded_once[destination]
        _expect_journeys(network, settled, work)
        for place in range(demand.pairs_to.start[destination], demand.pairs_to.start[destination + 1]):
            pair = demand.pairs_to.members[place]
            least_costs[pair] = work.strategy.cost[demand.origin[pair]]
            for part in range(PARTS):
                flows.journeys[pair, part] = work.journeys[demand.origin[pair], part]


@inlined
def _set_out(demand: Demand, destination: int, work: Workspace) -> None:
    for stop in range(len(work.passengers)):
        work.passengers[stop] = work.not_boarded[stop] = work.boarded_once[stop] = 0.0
        for part in range(PARTS):
            work.journeys[stop, part] = 0.0
    for place in range(demand.pairs_to.start[destination], demand.pairs_to.start[destination + 1]):
        pair = demand.pairs_to.members[place]
        work.passengers[demand.origin[pair]] = work.not_boarded[demand.origin[pair]] = demand.passengers[pair]


@inlined
def _travel(network: Network, settled: int, work: Workspace, flows: Flows) -> None:
    for place in range(settled - 1, 0, -1):
        stop = work.strategy.order[place]
        if work.passengers[stop] == 0:
            continue
        walk = work.strategy.walk[stop]
        if walk == NONE:
            _board(network, stop, work, flows)
        else:
            flows.walkers[walk] += work.passengers[stop]
            work.passengers[network.walk_to[walk]] += work.passengers[stop]
            work.not_boarded[network.walk_to[walk]] += work.not_boarded[stop]
            work.boarded_once[network.walk_to[walk]] += work.boarded_once[stop]


@inlined
def _board(network: Network, stop: int, work: Workspace, flows: Flows) -> None:
    platforms, platform = work.strategy.platforms, work.strategy.platform[stop]
    frequency = combined_frequency(platforms, platform)
    flows.wait_minutes[0] += work.passengers[stop] * network.wait_factor / frequency
    for place in range(platforms.start[platform], platforms.end[platform]):
        ride = platforms.rides[place]
        share = ride.frequency / frequency
        passengers, first_timers = share * work.passengers[stop], share * work.not_boarded[stop]
        flows.boardings[ride.board] += passengers
        flows.transfers[ride.board] += passengers - first_timers
        for call in range(ride.board, ride.alight):
            flows.riders[call] += passengers
        flows.alightings[ride.alight] += passengers
        work.passengers[network.call_stop[ride.alight]] += passengers
        work.boarded_once[network.call_stop[ride.alight]] += first_timers


@inlined
def _expect_journeys(network: Network, settled: int, work: Workspace) -> None:
    journeys, platforms = work.journeys, work.strategy.platforms
    for place in range(1, settled):
        stop = work.strategy.order[place]
        if work.passengers[stop] == 0:
            continue
        walk = work.strategy.walk[stop]
        if walk != NONE:
            journeys[stop, WALK] = network.walk_minutes[walk]
            _add_onward(journeys, stop, network.walk_to[walk], 1.0)
            continue
        platform = work.strategy.platform[stop]
        frequency = combined_frequency(platforms, platform)
        journeys[stop, WAIT] = network.wait_factor / frequency
        journeys[stop, BOARDINGS] = 1.0
        for option in range(platforms.start[platform], platforms.end[platform]):
            ride = platforms.rides[option]
            minutes = network.minutes_to_alight[ride.alight] - network.minutes_to_board[ride.board]
            journeys[stop, RIDE] += ride.frequency / frequency * minutes
            _add_onward(journeys, stop, network.call_stop[ride.alight], ride.frequency / frequency)


@inlined
def _add_onward(journeys: Floats, stop: int, next_stop: int, share: float) -> None:
    for part in range(PARTS):
        journeys[stop, part] += share * journeys[next_stop, part]
