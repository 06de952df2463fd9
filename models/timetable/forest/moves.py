"""Annealing a forest. One long vector holds the cost of every time in the period."""

import math
from typing import Any, NamedTuple

import numpy as np

from transitplan.models.common import vectors
from transitplan.models.common.cooling import between
from transitplan.models.common.kernels import below, chance, inlined, kernel, step, whole
from transitplan.models.common.vectors import LONG_WIDTH, WIDTH
from transitplan.models.timetable.forest.arrays import NEVER, Forest
from transitplan.models.timetable.moves.state import NOISE_DRAWS, aligned_floats
from transitplan.models.timetable.problem import Array

STRIDE = 2 * LONG_WIDTH  # two periods, so that no window has to wrap
CLUSTER_CHANCE, LARGEST_CLUSTER = 0.2, 3


class Bench(NamedTuple):
    """The room that one thread's moves work in."""

    dice: Array
    noise: Array
    beyond: Array  # forbids the times past the period
    rows: Array  # for each member of a tree, what it and those below it cost at each time
    before: Array  # the members' times, in case that a move is undone
    outside: Array  # 0 for the members that shift together, else 1
    cluster: Array


def make_bench(forest: Forest, random: np.random.Generator) -> Bench:
    return Bench(
        dice=random.integers(2**63, size=1, dtype=np.uint64),
        noise=random.gumbel(size=NOISE_DRAWS + LONG_WIDTH).astype(np.float32),
        beyond=np.where(np.arange(LONG_WIDTH) < forest.period, 0, NEVER).astype(np.float32),
        rows=aligned_floats(STRIDE * int(np.diff(forest.first_member).max())),
        before=np.zeros(len(forest.members), np.int32),
        outside=np.ones(len(forest.members), np.float32),
        cluster=np.zeros(LARGEST_CLUSTER, np.int64),
    )


@kernel
def cool(
    forest: Forest, bench: Bench, times: Array, trees: Array, hot: float, cold: float, sweeps: int
) -> int:
    """Re-times each of the trees in each sweep. Returns the number of moves."""
    for sweep in range(sweeps):
        temperature = between(hot, cold, sweep / max(sweeps - 1, 1)) if hot else 0.0
        for tree in trees:
            if not _try_tree(forest, bench, times, tree, temperature):
                bench.cluster[0] = tree
                shift(forest, bench, times, bench.cluster[:1], temperature)
            if hot and chance(bench.dice) < CLUSTER_CHANCE:
                shift(forest, bench, times, bench.cluster[: _gather(forest, bench, tree)], temperature)
    return sweeps * len(trees)


@kernel
def total_cost(forest: Forest, times: Array) -> float:
    """The weighted slack and the penalties, less a constant."""
    cost = 0.0
    for term in forest.terms:
        cost += _term_cost(forest, term, times)
    cost /= 2
    for index, member in enumerate(forest.members):
        cost += forest.costs[member.first_cost + _units(forest, times, index)]
    for tree in range(len(forest.first_member) - 1):
        if forest.first_chord[tree] < forest.first_chord[tree + 1]:
            cost += _surprise(forest, times, tree)
    return cost


@step
def shift(forest: Forest, bench: Bench, times: Array, trees: Array, temperature: float) -> None:
    """Moves the trees by one amount, drawn by its cost."""
    for tree in trees:
        for member in range(forest.first_member[tree], forest.first_member[tree + 1]):
            bench.outside[member] = 0
    costs = vectors.spread_long(0)
    for tree in trees:
        first, end = forest.first_member[tree], forest.first_member[tree + 1]
        for index in range(forest.first_term[first], forest.first_term[end]):
            term = forest.terms[index]
            ahead = whole(times[term.owner]) - times[term.other]
            shape = vectors.load_long(forest.shapes, term.at + ahead - forest.period * (ahead > 0))
            costs = costs + shape * (term.weight * bench.outside[term.other])
    amount = _draw(bench, costs, temperature)
    for tree in trees:
        for member in range(forest.first_member[tree], forest.first_member[tree + 1]):
            times[member], bench.outside[member] = _wrap(forest, times[member] + amount), 1


@inlined
def _try_tree(forest: Forest, bench: Bench, times: Array, tree: int, temperature: float) -> bool:
    """False if the move is undone, because it wrapped or broke a chord."""
    root, end = whole(forest.first_member[tree]), whole(forest.first_member[tree + 1])
    has_chords, tolerated = forest.first_chord[tree] < forest.first_chord[tree + 1], 0.0
    if has_chords:
        tolerated = _surprise(forest, times, tree) - temperature * math.log(1 - chance(bench.dice))
        for member in range(root, end):
            bench.before[member] = times[member]
    _price(forest, bench.rows, times, root, end)
    _choose(forest, bench, times, root, end, temperature)
    if has_chords and _surprise(forest, times, tree) > tolerated:
        for member in range(root, end):
            times[member] = bench.before[member]
        return False
    return True


@inlined
def _price(forest: Forest, rows: Array, times: Array, root: int, end: int) -> None:
    """Dynamic programming from the leaves up, while all other trees stand still."""
    for member in range(np.uint64(root), np.uint64(end)):
        costs = vectors.spread_long(0)
        for index in range(forest.first_term[member], forest.first_term[member + np.uint64(1)]):
            term = forest.terms[index]
            costs = costs + vectors.load_long(forest.shapes, whole(term.at) - times[term.other]) * term.weight
        vectors.store(rows, (whole(member) - root) * STRIDE, costs)
    for index in range(end - 1, root, -1):
        child, row = forest.members[np.uint64(index)], (index - root) * STRIDE
        cheapest = vectors.load_long(rows, row)
        vectors.store(rows, row + forest.period, cheapest)
        for units in range(1, whole(child.choices)):
            spent = forest.costs[np.uint64(child.first_cost + units)]
            cheapest = vectors.minimum(cheapest, vectors.load_long(rows, row + units) + spent)
        above = (child.parent - root) * STRIDE
        vectors.store(rows, above, vectors.load_long(rows, above) + cheapest)


@inlined
def _choose(forest: Forest, bench: Bench, times: Array, root: int, end: int, temperature: float) -> None:
    """The root's time by chance, and the best that go with it."""
    times[root] = _draw(bench, vectors.load_long(bench.rows, 0), temperature)
    for index in range(root + 1, end):
        child = forest.members[np.uint64(index)]
        start, costs = (index - root) * STRIDE + times[child.parent], child.first_cost
        if child.choices <= WIDTH:
            units = vectors.place_of_least(
                vectors.load(bench.rows, start) + vectors.load(forest.costs, costs)
            )
        else:
            units = vectors.place_of_least(
                vectors.load_long(bench.rows, start) + vectors.load_long(forest.costs, costs)
            )
        times[np.uint64(index)] = _wrap(forest, times[child.parent] + units)


@inlined
def _gather(forest: Forest, bench: Bench, tree: int) -> int:
    """Lists the tree and others that are tied to it, mostly by the heaviest ties. Returns how many."""
    bench.cluster[0], size = tree, 1
    for _ in range(1 + below(bench.dice, LARGEST_CLUSTER - 1)):
        anchor = bench.cluster[below(bench.dice, size)]
        tie = whole(forest.first_tie[anchor])
        while below(bench.dice, 2):
            tie += 1
        if tie < forest.first_tie[anchor + 1]:
            bench.cluster[size], place = forest.ties[tie].tree, 0
            while bench.cluster[place] != bench.cluster[size]:
                place += 1
            size += place == size
    return size


@step
def _surprise(forest: Forest, times: Array, tree: int) -> float:
    """What the tree's chords cost beyond the slopes that stand for them."""
    surprise = 0.0
    for index in range(forest.first_chord[tree], forest.first_chord[tree + 1]):
        surprise += _term_cost(forest, forest.chords[index], times)
    for member in range(whole(forest.first_member[tree]), whole(forest.first_member[tree + 1])):
        surprise -= forest.members[member].slope * _units(forest, times, member)
    return surprise


@inlined
def _draw(bench: Bench, costs: Any, temperature: float) -> int:
    """Each time is as likely as exp(-cost / temperature): the cheapest after Gumbel noise."""
    noise = vectors.load_long(bench.noise, below(bench.dice, NOISE_DRAWS))
    return vectors.place_of_least(costs + vectors.load_long(bench.beyond, 0) - noise * temperature)


@inlined
def _term_cost(forest: Forest, term: Any, times: Array) -> float:
    return term.weight * forest.shapes[np.uint64(whole(term.at) + times[term.owner] - times[term.other])]


@inlined
def _units(forest: Forest, times: Array, member: int) -> int:
    return _wrap(forest, times[member] - times[forest.members[member].parent] + forest.period)


@inlined
def _wrap(forest: Forest, time: int) -> int:
    return time - forest.period if time >= forest.period else time
