"""Children of a population's timetables, each of which replaces its parent if it is better."""

import math
from typing import NamedTuple

import numpy as np

from transitplan.models.common.cooling import between
from transitplan.models.common.kernels import below, chance, kernel, step
from transitplan.models.timetable.forest.arrays import Forest
from transitplan.models.timetable.forest.moves import Bench, cool, shift, total_cost
from transitplan.models.timetable.moves.state import NOISE_DRAWS
from transitplan.models.timetable.problem import Array

# Temperatures are in units of the blocks' energy.
COLD = 0.02
GRAFT_HEAT, GRAFT_SWEEPS = (0.045, 0.18), 5
REHEAT_HEAT, REHEAT_SWEEPS, REHEAT_SHARE = (0.2, 0.8), 20, 0.15
NEARLY, FINAL_SWEEPS = 0.25, 2  # a child that comes this near its parent's cost is finished
SAME = 1e-6
SMALLEST_REGION = 8


class Nursery(NamedTuple):
    energy: float
    everywhere: Array
    swing: Array  # of each tree: how much its links weigh
    child: Array
    region: Array  # trees, in the order in which they joined
    pull: Array  # of the region on each tree; negative for those in it
    luck: Array


def make_nursery(forest: Forest, energy: float) -> Nursery:
    trees = len(forest.first_member) - 1
    owner = np.repeat(np.arange(trees), np.diff(forest.first_tie))
    swing = np.sqrt(np.bincount(owner, forest.ties["weight"].astype(float) ** 2, trees))
    child = np.zeros(len(forest.members), np.int32)
    return Nursery(energy, np.arange(trees), swing, child, np.arange(trees), np.zeros(trees), np.zeros(trees))


@kernel
def breed(forest: Forest, bench: Bench, nursery: Nursery, herd: Array, costs: Array, parents: Array) -> int:
    """A child of each parent, which are rows of the herd. Returns the number of moves."""
    moves, child = 0, nursery.child
    for parent in parents:
        _copy(herd[parent], child, 0, len(child))
        donor = (parent + 1 + below(bench.dice, len(herd) - 1)) % len(herd)
        moves += _vary(forest, bench, nursery, herd[donor])
        moves += cool(forest, bench, child, nursery.everywhere, 0.0, 0.0, 1)
        if total_cost(forest, child) < costs[parent] + NEARLY * nursery.energy:
            moves += cool(forest, bench, child, nursery.everywhere, 0.0, 0.0, FINAL_SWEEPS)
            cost = total_cost(forest, child)
            if cost < costs[parent] and _is_new(costs, cost, SAME * nursery.energy):
                _copy(child, herd[parent], 0, len(child))
                costs[parent] = cost
    return moves


@step
def _vary(forest: Forest, bench: Bench, nursery: Nursery, donor: Array) -> int:
    """Anneals a region afresh; or takes it from the donor, and anneals it gently with its surroundings."""
    trees = len(nursery.region)
    size = math.ceil(between(min(SMALLEST_REGION, trees / 8), trees / 2, chance(bench.dice)))
    if chance(bench.dice) < REHEAT_SHARE:
        reach, heat, sweeps = size, REHEAT_HEAT, REHEAT_SWEEPS
        _spread(forest, bench, nursery, reach)
    else:
        reach, heat, sweeps = min(3 * size // 2 + 6, trees), GRAFT_HEAT, GRAFT_SWEEPS
        _spread(forest, bench, nursery, reach)
        for tree in nursery.region[:size]:
            _copy(donor, nursery.child, forest.first_member[tree], forest.first_member[tree + 1])
        shift(forest, bench, nursery.child, nursery.region[:size], 0.0)
    # From the outside in, so that the surroundings give way before the graft is pulled apart.
    for place in range(reach // 2):
        nursery.region[place], nursery.region[reach - 1 - place] = (
            nursery.region[reach - 1 - place],
            nursery.region[place],
        )
    hot, cold = between(heat[0], heat[1], chance(bench.dice)) * nursery.energy, COLD * nursery.energy
    return cool(forest, bench, nursery.child, nursery.region[:reach], hot, cold, sweeps)


@step
def _spread(forest: Forest, bench: Bench, nursery: Nursery, size: int) -> None:
    """From a random tree, always to the one that is most bound to the region, give or take some luck."""
    pull, tree = nursery.pull, below(bench.dice, len(nursery.pull))
    for other in range(len(pull)):
        luck = math.exp(bench.noise[below(bench.dice, NOISE_DRAWS)] / 2)
        pull[other], nursery.luck[other] = 0, luck / (nursery.swing[other] + SAME)
    for place in range(size):
        nursery.region[place], pull[tree] = tree, -np.inf
        for tie in forest.ties[forest.first_tie[tree] : forest.first_tie[tree + 1]]:
            pull[tie.tree] += tie.weight * nursery.luck[tie.tree]
        strongest = -1.0
        for other in range(len(pull)):
            if pull[other] > strongest:
                tree, strongest = other, pull[other]


@step
def _is_new(costs: Array, cost: float, tolerance: float) -> bool:
    for other in costs:  # noqa: SIM110, as numba has no generators here
        if abs(other - cost) <= tolerance:
            return False
    return True


@step
def _copy(source: Array, target: Array, first: int, end: int) -> None:
    for index in range(np.uint64(first), np.uint64(end)):
        target[index] = source[index]
