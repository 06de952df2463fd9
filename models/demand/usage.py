"""Where each pair's passengers get on and off, by the strategies of our assignment."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from transitplan.models.assign.costs import Costs
from transitplan.models.assign.flows import JOURNEY, no_flows
from transitplan.models.assign.problem import Floats, Network, Problem
from transitplan.models.assign.strategies.loading import load_destinations, new_workspace
from transitplan.models.assign.strategies.prices import prices_of
from transitplan.models.assign.strategies.strategy import NONE, Strategy

# Branches of a strategy that fewer of a pair's passengers take are not followed.
LEAST_SHARE = 1e-4


class Usage(NamedTuple):
    """By call and pair: the share of the pair's passengers."""

    boarding: sparse.csr_array
    alighting: sparse.csr_array
    changing: sparse.csr_array  # the boardings that are not a journey's first


class Rides(NamedTuple):
    pair: np.ndarray
    board: np.ndarray
    alight: np.ndarray
    share: Floats
    is_change: np.ndarray


def usage_of(problem: Problem, costs: Costs) -> Usage:
    """A pair that cannot travel, or walks all the way, uses no call."""
    network, demand = problem.network, problem.demand
    prices, work, count = prices_of(network, costs), new_workspace(network), len(demand.origin)
    flows, least_costs = no_flows(problem, np.empty((count, len(JOURNEY)))), np.empty(count)
    parts = [Rides(*(np.zeros(0, kind) for kind in (np.int32, np.int32, np.int32, float, bool)))]
    for place, destination in enumerate(demand.destinations):
        load_destinations(
            network, prices, demand, demand.destinations[place : place + 1], work, flows, least_costs
        )
        pairs = demand.pairs_to.members[
            demand.pairs_to.start[destination] : demand.pairs_to.start[destination + 1]
        ]
        pairs = pairs[np.isfinite(least_costs[pairs])]
        parts += _follow(network, work.strategy, pairs, demand.origin[pairs], destination)
    rides = Rides(*map(np.concatenate, zip(*parts, strict=True)))

    def by_call(call: np.ndarray, share: Floats) -> sparse.csr_array:
        return sparse.csr_array((share, (call, rides.pair)), shape=(len(problem.calls), count))

    boarding, alighting = by_call(rides.board, rides.share), by_call(rides.alight, rides.share)
    return Usage(boarding, alighting, by_call(rides.board, rides.share * rides.is_change))


def _follow(
    network: Network, strategy: Strategy, pair: np.ndarray, stop: np.ndarray, destination: int
) -> Iterator[Rides]:
    """The first rides of all pairs, then their second ones, and so on."""
    platforms, stops = strategy.platforms, len(network.is_zone)
    share: np.ndarray = np.ones(len(pair))
    is_change = False
    while len(pair):
        while (walks := strategy.walk[stop] != NONE).any():
            stop[walks] = network.walk_to[strategy.walk[stop[walks]]]
        goes_on = (stop != destination) & (share > LEAST_SHARE)
        # Branches that meet again go on as one.
        states, state = np.unique(pair[goes_on].astype(np.int64) * stops + stop[goes_on], return_inverse=True)
        pair, share = (states // stops).astype(np.int32), np.bincount(state, share[goes_on])
        platform = strategy.platform[states % stops]
        first, options = platforms.start[platform], platforms.end[platform] - platforms.start[platform]
        waiting = np.repeat(np.arange(len(pair)), options)
        rides = platforms.rides[np.arange(len(waiting)) + (first - options.cumsum() + options)[waiting]]
        frequency = rides["frequency"]
        pair, share = pair[waiting], share[waiting] * frequency / np.bincount(waiting, frequency)[waiting]
        yield Rides(pair, rides["board"].copy(), rides["alight"].copy(), share, np.full(len(pair), is_change))
        stop, is_change = network.call_stop[rides["alight"]], True
