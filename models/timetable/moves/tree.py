"""Re-time a tree of nodes, typically a line, by dynamic programming while all others stand still."""

import numpy as np

from transitplan.models.common import vectors
from transitplan.models.common.kernels import below, inlined, step
from transitplan.models.common.vectors import WIDTH
from transitplan.models.timetable.graph.arcs import Graph, cost_vector, slack_of, wrap, wrap_vector
from transitplan.models.timetable.moves.state import NOISE_DRAWS, SearchState, draw, enlist


@step
def propose_tree(
    graph: Graph, state: SearchState, root: int, limit: int, temperature: float, jitter: float
) -> int:
    """Draws a shift for each member of a tree around the root, and returns how many members there are."""
    size = _grow(graph, state, root, limit)
    chords = _price_members(graph, state, size)
    for place in range(size - 1, 0, -1):
        _pass_to_parent(state, place, graph.period)
    _draw_shifts(state, size, graph.period, temperature, jitter)
    tolerance = temperature * np.exp(-state.noise[below(state.dice, NOISE_DRAWS)])
    if _surprise(graph, state, chords) > tolerance:
        for place in range(size):
            state.members[place].shift = 0
    return size


@step
def _grow(graph: Graph, state: SearchState, root: int, limit: int) -> int:
    """Along tight arcs that hold, leaving out any node that would close a cycle of tight arcs."""
    size, place = enlist(state, 0, root), 0
    state.members[0].parent = -1
    while place < size:
        node = state.members[place].node
        for index in range(graph.first[node], graph.first_loose[node]):
            end = graph.ends[index]
            if state.place[end.other] < 0 and size < limit and _hangs_only_on(graph, state, end.other, node):
                state.members[size].parent = place
                size = enlist(state, size, end.other)
        place += 1
    return size


@inlined
def _hangs_only_on(graph: Graph, state: SearchState, node: int, parent: int) -> bool:
    for index in range(graph.first[node], graph.first_loose[node]):
        end = graph.ends[index]
        if state.place[end.other] >= 0:
            arc = graph.arcs[end.arc]
            if end.other != parent or slack_of(arc, state.times) > arc.span:
                return False
    return True


@step
def _price_members(graph: Graph, state: SearchState, size: int) -> int:
    """Arcs to the outside fill a member's row; arcs within the tree are taken to be linear.

    Returns the number of chords: arcs within the tree that are not its edges, and may yet wrap or break.
    """
    chords = 0
    for place in range(size):
        member, row = state.members[place], place * state.stride
        member.least, member.most, member.slope = -graph.period, graph.period, 0
        for shift in range(0, graph.period, WIDTH):
            vectors.store(state.rows, row + shift, vectors.spread(0))
        for index in range(graph.first[member.node], graph.first[member.node + 1]):
            end = graph.ends[index]
            arc, other = graph.arcs[end.arc], state.place[end.other]
            slack = slack_of(arc, state.times)
            if other < 0:
                for shift in range(0, graph.period, WIDTH):
                    shifted = wrap_vector(arc, vectors.load(state.counting, shift) * end.sign + slack)
                    cost = vectors.load(state.rows, row + shift) + cost_vector(arc, shifted)
                    vectors.store(state.rows, row + shift, cost)
                continue
            member.slope += np.float32(end.sign) * arc.weight
            if other == member.parent and slack <= arc.span:
                shorter, longer = int(slack), int(arc.span - slack)
                member.least = max(member.least, -shorter if end.sign > 0 else -longer)
                member.most = min(member.most, longer if end.sign > 0 else shorter)
            elif other < place:
                state.cut[chords] = end.arc
                chords += 1
    return chords


@inlined
def _pass_to_parent(state: SearchState, place: int, period: int) -> None:
    """For each shift of the parent, the cheapest of the member's: a sliding minimum, found by doubling."""
    member, spare = state.members[place], state.spare
    choices = member.most - member.least + 1
    _unroll(state, place * state.stride, period)
    start = member.least + period if member.least < 0 else 0
    covered = 1
    while 4 * covered < choices:
        for shift in range(start, start + period + choices - 2 * covered, WIDTH):
            further = vectors.load(spare, shift + covered) + member.slope * np.float32(covered)
            vectors.store(spare, shift, vectors.minimum(vectors.load(spare, shift), further))
        covered *= 2
    last, row = choices - covered, member.parent * state.stride
    second, third = min(covered, last), min(2 * covered, last)
    for shift in range(0, period, WIDTH):
        cheapest = vectors.load(spare, start + shift)
        for jump in (second, third, last):
            further = vectors.load(spare, start + shift + jump) + member.slope * np.float32(jump)
            cheapest = vectors.minimum(cheapest, further)
        vectors.store(state.rows, row + shift, vectors.load(state.rows, row + shift) + cheapest)
    state.members[member.parent].slope += member.slope


@inlined
def _unroll(state: SearchState, row: int, period: int) -> None:
    """Three periods of the row, so that no window has to wrap."""
    for lap in range(3):
        for shift in range(0, period, WIDTH):
            vectors.store(state.spare, lap * period + shift, vectors.load(state.rows, row + shift))


@step
def _draw_shifts(state: SearchState, size: int, period: int, temperature: float, jitter: float) -> None:
    state.members[0].shift = draw(state, state.rows, 0, period, temperature)
    for place in range(1, size):
        member, row = state.members[place], place * state.stride
        lowest, choices = state.members[member.parent].shift + member.least, member.most - member.least + 1
        lowest += period if lowest < 0 else 0
        for choice in range(choices):
            shift = lowest + choice - (period if lowest + choice >= period else 0)
            state.spare[np.uint64(choice)] = state.rows[np.uint64(row + shift)] + member.slope * np.float32(
                choice
            )
        shift = lowest + draw(state, state.spare, 0, choices, temperature * jitter)
        member.shift = shift - period if shift >= period else shift
        member.lead = state.members[member.parent].lead + member.least + shift - lowest


@step
def _surprise(graph: Graph, state: SearchState, chords: int) -> float:
    """How much more the chords cost than their linear price."""
    surprise = 0.0
    for index in range(chords):
        arc = graph.arcs[state.cut[index]]
        before = slack_of(arc, state.times)
        linear = (
            before + state.members[state.place[arc.head]].lead - state.members[state.place[arc.tail]].lead
        )
        after = wrap(arc, linear)
        surprise += arc.weight * (after - linear) + arc.penalty * (
            int(after > arc.span) - int(before > arc.span)
        )
    return surprise
