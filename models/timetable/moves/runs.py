"""Runs of moves: at one temperature, or aimed at broken bounds."""

from typing import NamedTuple

from transitplan.models.common.kernels import below, kernel, step, whole
from transitplan.models.timetable.graph.arcs import Graph, slack_of
from transitplan.models.timetable.moves.shift import gather_blocks, gather_stretch, propose_shift
from transitplan.models.timetable.moves.state import LARGEST_TREE, SearchState
from transitplan.models.timetable.moves.tree import propose_tree
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.routing.choices import Choices, choose_again

MENDING_TEMPERATURE = 0.1


class Style(NamedTuple):
    """A way of annealing. Which one suits an instance is learnt during the search."""

    tree_percent: int  # the other moves shift blocks or, half as often, stretches
    jitter: float  # the share of the temperature at which durations within a tree are drawn
    soft_bounds: bool


@kernel
def run_moves(
    graph: Graph,
    options: Choices,
    state: SearchState,
    roots: Array,
    moves: int,
    temperature: float,
    style: Style,
) -> None:
    for _ in range(moves):
        root = roots[below(state.dice, len(roots))]
        if below(state.dice, 100) < style.tree_percent:
            size = propose_tree(graph, state, root, whole(LARGEST_TREE), temperature, style.jitter)
        else:
            if below(state.dice, 3):
                size = gather_blocks(graph, state, root, 1 + below(state.dice, 3))
            else:
                size = gather_stretch(graph, state, root)
            propose_shift(graph, options, state, size, temperature)
        _apply(graph, state, size)
        if len(options.choices):
            choose_again(graph, options, state, size)


@kernel
def mend(graph: Graph, state: SearchState, repairs: int) -> bool:
    """Re-times a tree at each broken arc, whose penalty grows while it stays broken. True once none is."""
    while repairs > 0:
        broken = False
        for arc in graph.arcs:
            if slack_of(arc, state.times) > arc.span:
                broken, repairs = True, repairs - 1
                arc.penalty += 1
                root = whole(arc.tail if below(state.dice, 2) else arc.head)
                limit = LARGEST_TREE >> below(state.dice, 9) if below(state.dice, 2) else LARGEST_TREE
                size = propose_tree(graph, state, root, limit, MENDING_TEMPERATURE, 1.0)
                _apply(graph, state, size)
        if not broken:
            return True
    return False


@step
def _apply(graph: Graph, state: SearchState, size: int) -> None:
    for place in range(size):
        member = state.members[place]
        time = state.times[member.node] + member.shift
        state.times[member.node] = time - graph.period if time >= graph.period else time
        state.place[member.node] = -1
