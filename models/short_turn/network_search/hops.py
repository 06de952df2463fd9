"""The hops of a trial: those of the accepted schedule, with the edited services driven again."""

from transitplan.models.common.kernels import Array, step
from transitplan.models.short_turn.network_search.layout import Layout
from transitplan.models.short_turn.network_search.state import NONE, SKIP, State

PLACES = 1 << 24  # a sorting key is a departure times this, plus a place


@step
def lay_out_trial(layout: Layout, state: State) -> int:
    """Returns the number of hops."""
    tally, count = state.tally[0], 0
    for service in state.edited[: tally.edits]:
        if state.services[service].course != NONE:
            count = _drive(layout, state, service, count)
    _sort(state.keys[:count])
    merged, size, taken = state.hops[1 - tally.accepted], 0, 0
    for hop in state.hops[tally.accepted, : tally.hops[tally.accepted]]:
        if not state.is_edited[hop.service]:
            while taken < count and state.keys[taken] < hop.depart * PLACES:
                merged[size], size, taken = state.fresh[state.keys[taken] % PLACES], size + 1, taken + 1
            merged[size], size = hop, size + 1
    for key in state.keys[taken:count]:
        merged[size], size = state.fresh[key % PLACES], size + 1
    tally.hops[1 - tally.accepted] = size
    return size


@step
def _drive(layout: Layout, state: State, number: int, count: int) -> int:
    service = state.services[number]
    course, service.clutter = layout.courses[service.course], 0
    came = depart = service.start
    stood, skipped = True, False
    for at in range(1, course.calls):
        tail, head = layout.calls[course.first_call + at - 1], layout.calls[course.first_call + at]
        hop, hold = state.fresh[count], state.holds[number, at]
        hop.service, hop.link, hop.tail, hop.head = number, head.link, tail.stop, head.stop
        hop.is_first, hop.is_last, hop.longest_stand = (
            at == 1,
            at == course.calls - 1,
            tail.dwell + tail.most_hold,
        )
        hop.boards, hop.skips_tail = stood, skipped
        hop.alights, hop.skips_head = not head.passes and hold != SKIP, hold == SKIP
        hop.came, hop.depart, hop.arrive = came, depart, depart + head.run
        hop.leaves = hop.arrive + (head.dwell + hold) * (hop.alights and not hop.is_last)
        state.keys[count], count = hop.depart * PLACES + count, count + 1
        came, depart, stood, skipped = hop.arrive, hop.leaves, hop.alights, hop.skips_head
        service.clutter += hold != 0
    service.end = came
    return count


@step
def _sort(keys: Array) -> None:
    """Shell's method, which needs no room."""
    gap = len(keys)
    while gap > 1:
        gap = max(5 * gap // 11, 1)
        for place in range(gap, len(keys)):
            key, hole = keys[place], place
            while hole >= gap and keys[hole - gap] > key:
                keys[hole], hole = keys[hole - gap], hole - gap
            keys[hole] = key
