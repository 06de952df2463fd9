"""Among the blocks with the fewest vehicles, those with the least empty running and standing."""

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from transitplan.models.blocks.depot import DepotRuns
from transitplan.models.blocks.network import Network, ticks
from transitplan.models.blocks.turns import Floats, Ints, Turns
from transitplan.schemas.errors import CheckFailedError

COST_PER_MINUTE = 600


class Succession(NamedTuple):
    """For each run: the next of its vehicle, or -1, and whether it rests in the depot before that."""

    following: Ints
    rests: NDArray[np.bool_]


class Arcs(NamedTuple):
    tails: Ints
    heads: Ints
    minutes: Floats


def cheapest_succession(turns: Turns, network: Network, vehicles: int, depot: DepotRuns | None) -> Succession:
    """A minimum-cost flow. The depot's nodes follow the network's; then come source and sink."""
    count, weight = len(network.run) // 2, turns.rules.empty_weight
    between = [_between_trips(turns, network), *(_through_depot(network, depot, weight) if depot else ())]
    tails, heads, minutes = (np.concatenate(part) for part in zip(*between, strict=True))
    arrivals, departures = np.arange(count), np.arange(count, 2 * count)
    source, sink = _node_count(count), _node_count(count) + 1
    pull_in = weight * depot.pull_in[network.run[arrivals]] if depot else np.zeros(count)
    pull_out = weight * depot.pull_out[network.run[departures]] if depot else np.zeros(count)
    flow = SimpleMinCostFlow()
    inner = _add(flow, Arcs(tails, heads, minutes), vehicles)
    opening = _add(flow, Arcs(np.full(count, source), departures, pull_out), 1)
    closing = _add(flow, Arcs(arrivals, np.full(count, sink), pull_in), 1)
    supplies = np.concatenate(
        [np.repeat([1, -1, 0], [count, count, source - 2 * count]), [vehicles, -vehicles]]
    )
    flow.set_nodes_supplies(np.arange(len(supplies)), supplies)
    if (status := flow.solve()) != flow.OPTIMAL:
        raise CheckFailedError(f"the flow of {vehicles} vehicles ended as {status.name}")
    moving = flow.flows(inner)
    used = np.flatnonzero(moving)
    moves = zip(tails[used].tolist(), heads[used].tolist(), moving[used].tolist(), strict=True)
    return _follow(network, list(moves), flow.flows(closing) == 0, flow.flows(opening) == 0)


def _add(flow: SimpleMinCostFlow, arcs: Arcs, capacity: int) -> Ints:
    costs = np.rint(arcs.minutes * COST_PER_MINUTE).astype(np.int64)
    return flow.add_arcs_with_capacity_and_unit_cost(
        arcs.tails, arcs.heads, np.full(len(costs), capacity), costs
    )


def _between_trips(turns: Turns, network: Network) -> Arcs:
    stops, place = np.unique(network.stop, return_inverse=True)
    tails, heads = network.tails, network.heads
    empty = turns.empty_minutes(stops, stops)[place[tails], place[heads]]
    return Arcs(
        tails, heads, network.minute[heads] - network.minute[tails] + (turns.rules.empty_weight - 1) * empty
    )


def _through_depot(network: Network, depot: DepotRuns, weight: float) -> list[Arcs]:
    """A segment tree over the pull-outs, in order of time. Standing in the depot costs nothing.

    A return leads to the few subtrees that hold all later pull-outs. Along one timeline of a whole day's
    pull-outs, the solver would push each vehicle node by node, and take many times as long.
    """
    count = len(network.run) // 2
    pull_in, pull_out = depot.pull_in[network.run[:count]], depot.pull_out[network.run[count:]]
    leaving = network.minute[count:] - pull_out
    order, first, leaves = np.argsort(leaving, kind="stable"), 2 * count, _first_leaf(count)
    reached = ticks(leaving[order]).searchsorted(ticks(network.minute[:count] + pull_in + depot.stay))
    returning, children = np.flatnonzero(reached < count), np.arange(2, leaves + count)
    arcs = [
        Arcs(first + children // 2, first + children, np.zeros(len(children))),
        Arcs(first + leaves + np.arange(count), count + order, weight * pull_out[order]),
    ]
    node, level_end = leaves + reached[returning], 2 * leaves
    while level_end > 1:
        enters = (node % 2 == 1) & (node < min(level_end, leaves + count))
        arcs.append(Arcs(returning[enters], first + node[enters], weight * pull_in[returning[enters]]))
        node, level_end = (node + 1) // 2, level_end // 2
    return arcs


def _first_leaf(count: int) -> int:
    """The tree's root is 1, and the children of k are 2k and 2k + 1."""
    return 1 << count.bit_length()


def _node_count(count: int) -> int:
    return 3 * count + _first_leaf(count)


def _follow(
    network: Network, moves: list[tuple[int, int, int]], goes_on: NDArray[np.bool_], is_fed: NDArray[np.bool_]
) -> Succession:
    """Moves the vehicles along the flow. The one that has waited longest leaves first."""
    count = len(network.run) // 2
    found = Succession(np.full(count, -1), np.zeros(count, bool))
    leaving: dict[int, list[tuple[int, int]]] = defaultdict(list)
    # Arcs along a timeline come last, and take those who are left.
    for tail, head, vehicles in sorted(moves, key=lambda move: move[1] == move[0] + 1):
        leaving[tail].append((head, vehicles))
    waiting = defaultdict(list, {node: [node] for node in np.flatnonzero(goes_on).tolist()})
    for node in (*range(count), *range(2 * count, _node_count(count)), *range(count, 2 * count)):
        queue = deque(sorted(waiting.pop(node, ()), key=network.minute.__getitem__))
        if node >= 2 * count:
            found.rests[network.run[list(queue)]] = True
        elif node >= count and is_fed[node - count]:
            found.following[network.run[queue.popleft()]] = network.run[node]
        for head, vehicles in leaving[node]:
            waiting[head] += [queue.popleft() for _ in range(vehicles)]
    return found
