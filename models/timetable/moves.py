"""Runs of moves: at one temperature, or aimed at broken bounds."""

import numpy as np

from transitplan.models.timetable.choices import Choices, choose_again
from transitplan.models.timetable.graph import Graph, slack_of
from transitplan.models.timetable.kernel import below, kernel, step
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.shift_move import gather_lines, gather_stretch, propose_shift
from transitplan.models.timetable.tree_move import propose_tree
from transitplan.models.timetable.walker import LARGEST_TREE, Walker, disband


@kernel
def wander(graph: Graph, pool: Choices, walker: Walker, moves: int, temperature: float, P: Array) -> int:
    jumps = 0
    for _ in range(moves):
        root, kind = below(walker.dice, len(walker.times)), below(walker.dice, 100)
        if kind < P[0]:
            size = propose_tree(graph, walker, root, np.int64(LARGEST_TREE), temperature, temperature * P[3])
            jumps += P[6] < walker.members[0].shift < graph.period - P[6]
        else:
            if kind < P[0] + P[1]:
                size = gather_lines(graph, walker, root, int(P[4]) + below(walker.dice, int(P[5])))
            else:
                push = (1 + below(walker.dice, 1 + below(walker.dice, int(P[7])))) * (
                    2 * below(walker.dice, 2) - 1
                )
                size = gather_stretch(graph, walker, root, push, 1 << below(walker.dice, int(P[2])))
            propose_shift(graph, pool, walker, size, temperature)
        _apply(graph, walker, size)
        if len(pool.choices):
            choose_again(graph, pool, walker, size)
    return jumps


@kernel
def mend(graph: Graph, walker: Walker, repairs: int) -> bool:
    """Re-times a tree at each broken arc, whose penalty grows while it stays broken. True once none is."""
    while repairs > 0:
        broken = False
        for arc in graph.arcs:
            if slack_of(arc, walker.times) > arc.span:
                broken, repairs = True, repairs - 1
                arc.penalty += 1
                root = np.int64(arc.tail if below(walker.dice, 2) else arc.head)
                limit = LARGEST_TREE >> below(walker.dice, 2) * below(walker.dice, 9)
                _apply(graph, walker, propose_tree(graph, walker, root, limit, 0.1, 0.1))
        if not broken:
            return True
    return False


@step
def _apply(graph: Graph, walker: Walker, size: int) -> None:
    for place in range(size):
        member = walker.members[place]
        time = walker.times[member.node] + member.shift
        walker.times[member.node] = time - graph.period if time >= graph.period else time
    disband(walker, size)
