"""The optimal strategy to one destination (Spiess and Florian).

Only stops pass through the heap. When one is settled, each pattern that arrives there is scanned backwards,
and each ride found is offered to the stop where it starts. A scan ends at a stop where alighting is known to
be no worse than staying on board, since that stop will scan on when its turn comes. So a call is scanned
about once.
"""

from typing import NamedTuple

import numpy as np

from transitplan.models.assign.problem import Floats, Indices, Network
from transitplan.models.assign.strategies.heap import Heap, new_heap, pop, push
from transitplan.models.assign.strategies.platforms import (
    Platforms,
    insert_ride,
    keep_attractive,
    new_platforms,
)
from transitplan.models.assign.strategies.prefetch import prefetch
from transitplan.models.assign.strategies.prices import Prices
from transitplan.models.common.kernels import inlined

NONE = -1


class Strategy(NamedTuple):
    """At each stop a passenger either takes a walk or waits on a platform."""

    cost: Floats  # expected, from the stop to the destination
    walk: Indices
    platform: Indices
    platforms: Platforms
    order: Indices  # the settled stops; every choice leads to an earlier one
    cost_to_beat: Floats  # the best so far, and minus infinity once settled
    staying_cost: Floats  # by arrival: of staying on board, all the way
    heap: Heap


def new_strategy(network: Network) -> Strategy:
    stops = len(network.is_zone)
    return Strategy(
        cost=np.empty(stops),
        walk=np.empty(stops, np.int32),
        platform=np.empty(stops, np.int32),
        platforms=new_platforms(network),
        order=np.empty(stops, np.int32),
        cost_to_beat=np.empty(stops),
        staying_cost=np.empty(len(network.arrivals.members)),
        heap=new_heap(stops),
    )


@inlined
def find_strategy(network: Network, prices: Prices, destination: int, strategy: Strategy) -> int:
    """Fill in the strategy, and return how many stops reach the destination."""
    _reset(strategy)
    _choose(strategy, destination, 0.0, NONE, NONE)
    settled = 0
    while strategy.heap.size[0] > 0:
        stop = pop(strategy.heap)
        cost = strategy.cost[stop] = strategy.cost_to_beat[stop]
        strategy.cost_to_beat[stop] = -np.inf
        strategy.order[settled] = stop
        settled += 1
        _prefetch_next(network, prices, strategy)
        if stop == destination or not network.is_zone[stop]:
            _offer_walks(network, prices, stop, strategy)
            for arrival in range(network.arrivals.start[stop], network.arrivals.start[stop + 1]):
                if cost < strategy.staying_cost[arrival]:
                    _offer_rides(prices, network.arrivals.members[arrival], cost, strategy)
    return settled


@inlined
def _reset(strategy: Strategy) -> None:
    for stop in range(len(strategy.cost)):
        strategy.cost[stop] = strategy.cost_to_beat[stop] = np.inf
    for platform in range(len(strategy.platforms.end)):
        strategy.platforms.end[platform] = strategy.platforms.start[platform]
    for arrival in range(len(strategy.staying_cost)):
        strategy.staying_cost[arrival] = np.inf


@inlined
def _prefetch_next(network: Network, prices: Prices, strategy: Strategy) -> None:
    """A large network does not fit the cache, and the top of the heap tells what is needed next."""
    stop = strategy.heap.stops[0]
    for arrival in range(network.arrivals.start[stop], network.arrivals.start[stop + 1]):
        prefetch(prices.segments, network.arrivals.members[arrival] - 1)
        prefetch(prices.segments, network.arrivals.members[arrival] - 2)
    for place in range(min(3, strategy.heap.size[0])):
        first = network.arrivals.start[strategy.heap.stops[place]]
        prefetch(network.arrivals.members, first)
        prefetch(strategy.staying_cost, first)


@inlined
def _choose(strategy: Strategy, stop: int, cost: float, walk: int, platform: int) -> None:
    if cost < strategy.cost_to_beat[stop]:
        strategy.cost_to_beat[stop] = cost
        strategy.walk[stop] = walk
        strategy.platform[stop] = platform
        push(strategy.heap, stop, cost)


@inlined
def _offer_walks(network: Network, prices: Prices, stop: int, strategy: Strategy) -> None:
    for place in range(network.walks_in.start[stop], network.walks_in.start[stop + 1]):
        walk = network.walks_in.members[place]
        _choose(strategy, network.walk_from[walk], strategy.cost[stop] + prices.walk[walk], walk, NONE)


@inlined
def _offer_rides(prices: Prices, alight: int, onward: float, strategy: Strategy) -> None:
    platforms = strategy.platforms
    for call in range(alight - 1, -1, -1):
        segment = prices.segments[call]
        prefetch(prices.segments, call - 3)
        cost = segment.boarding_cost + onward
        if cost < strategy.cost_to_beat[segment.stop]:
            insert_ride(platforms, segment.platform, call, alight, segment.frequency, cost)
            expected = keep_attractive(platforms, segment.platform, prices.wait)
            _choose(strategy, segment.stop, expected, NONE, segment.platform)
        onward += segment.staying_cost
        if onward >= (strategy.cost_to_beat[segment.stop] if segment.may_alight else np.inf):
            return
        if segment.may_alight:
            strategy.staying_cost[segment.arrival] = onward
