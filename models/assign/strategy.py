"""The optimal strategy to one destination (Spiess and Florian).

Only stops pass through the heap. When one is settled, each pattern that calls there is scanned backwards for
as long as alighting here is the best way on, and each ride found is offered to the stop where it starts.
"""

from typing import NamedTuple

import numpy as np

from transitplan.models.assign.costs import Costs
from transitplan.models.assign.heap import Heap, clear, new_heap, pop, push
from transitplan.models.assign.kernel import inlined
from transitplan.models.assign.problem import Flags, Floats, Indices, Network

NONE = -1
RIDE = np.dtype([("board", "i4"), ("alight", "i4"), ("frequency", "f8"), ("cost", "f8")])


class Strategy(NamedTuple):
    """At each stop a passenger either takes a walk or waits on a platform."""

    cost: Floats  # expected, from the stop to the destination
    walk: Indices
    platform: Indices
    ride_count: Indices  # by platform
    rides: np.ndarray  # each platform's attractive rides, cheapest first
    on_board_cost: Floats  # from leaving the call to the destination
    is_settled: Flags
    order: Indices  # the settled stops; every choice leads to an earlier one
    heap: Heap


def new_strategy(network: Network) -> Strategy:
    stops, calls = len(network.is_zone), len(network.call_stop)
    return Strategy(
        cost=np.empty(stops),
        walk=np.empty(stops, np.int32),
        platform=np.empty(stops, np.int32),
        ride_count=np.empty_like(network.platform_start),
        rides=np.empty(calls, RIDE),
        on_board_cost=np.empty(calls),
        is_settled=np.empty(stops, np.bool_),
        order=np.empty(stops, np.int32),
        heap=new_heap(stops),
    )


@inlined
def find_strategy(network: Network, costs: Costs, destination: int, strategy: Strategy) -> int:
    """Fill in the strategy, and return how many stops reach the destination."""
    _reset(strategy)
    _choose(strategy, destination, 0.0, NONE, NONE)
    settled = 0
    while strategy.heap.size[0] > 0:
        stop = pop(strategy.heap)
        strategy.is_settled[stop] = True
        strategy.order[settled] = stop
        settled += 1
        if stop == destination or not network.is_zone[stop]:
            _offer_walks(network, costs, stop, strategy)
            for place in range(network.arrivals.start[stop], network.arrivals.start[stop + 1]):
                _offer_rides(network, costs, network.arrivals.members[place], strategy)
    return settled


@inlined
def _reset(strategy: Strategy) -> None:
    for stop in range(len(strategy.cost)):
        strategy.cost[stop] = np.inf
        strategy.is_settled[stop] = False
    for platform in range(len(strategy.ride_count)):
        strategy.ride_count[platform] = 0
    for call in range(len(strategy.on_board_cost)):
        strategy.on_board_cost[call] = np.inf
    clear(strategy.heap)


@inlined
def _choose(strategy: Strategy, stop: int, cost: float, walk: int, platform: int) -> None:
    if cost < strategy.cost[stop] and not strategy.is_settled[stop]:
        strategy.cost[stop] = cost
        strategy.walk[stop] = walk
        strategy.platform[stop] = platform
        push(strategy.heap, stop, cost)


@inlined
def _offer_walks(network: Network, costs: Costs, stop: int, strategy: Strategy) -> None:
    for place in range(network.walks_in.start[stop], network.walks_in.start[stop + 1]):
        walk = network.walks_in.members[place]
        _choose(strategy, network.walk_from[walk], strategy.cost[stop] + costs.walk[walk], walk, NONE)


@inlined
def _offer_rides(network: Network, costs: Costs, alight: int, strategy: Strategy) -> None:
    onward = strategy.cost[network.call_stop[alight]] + costs.alight
    call = alight
    while not network.is_first[call]:
        call -= 1
        onward += costs.ride[call]
        if onward >= strategy.on_board_cost[call]:
            return
        strategy.on_board_cost[call] = onward
        stop, cost = network.call_stop[call], onward + costs.board[call]
        if cost < strategy.cost[stop] and not strategy.is_settled[stop]:
            platform = network.call_platform[call]
            _insert_ride(network, strategy, call, alight, cost)
            expected = _keep_attractive(network, strategy, platform, costs.wait_weight * network.wait_factor)
            _choose(strategy, stop, expected, NONE, platform)
        onward += costs.dwell[call]


@inlined
def _insert_ride(network: Network, strategy: Strategy, board: int, alight: int, cost: float) -> None:
    """The ride replaces any dearer one on the same vehicle."""
    platform, rides = network.call_platform[board], strategy.rides
    first = place = network.platform_start[platform]
    end = first + strategy.ride_count[platform]
    while place < end and rides[place].board != board:
        place += 1
    if place == end:
        strategy.ride_count[platform] += 1
    while place > first and rides[place - 1].cost > cost:
        rides[place] = rides[place - 1]
        place -= 1
    ride = rides[place]
    ride.board, ride.alight, ride.frequency, ride.cost = board, alight, network.frequency[board], cost


@inlined
def _keep_attractive(network: Network, strategy: Strategy, platform: int, wait_cost: float) -> float:
    """Drop the rides that cost more than waiting for a cheaper one, and return the expected cost."""
    first = network.platform_start[platform]
    frequency, weighted_cost = 0.0, wait_cost
    for kept in range(strategy.ride_count[platform]):
        ride = strategy.rides[first + kept]
        if kept > 0 and ride.cost * frequency >= weighted_cost:
            strategy.ride_count[platform] = kept
            break
        frequency += ride.frequency
        weighted_cost += ride.frequency * ride.cost
    return weighted_cost / frequency
