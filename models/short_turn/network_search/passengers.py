"""The passengers of a trial, for all destinations at once.

A scan from the last hop to the first finds who should board and alight where. A scan forwards loads them.
"""

from typing import Any

from transitplan.models.common import vectors
from transitplan.models.common.kernels import Array, inlined, step, whole
from transitplan.models.common.vectors import WIDTH
from transitplan.models.short_turn.network_search.layout import NEVER, Layout
from transitplan.models.short_turn.network_search.state import NONE, Crowd, State
from transitplan.models.short_turn.problem import onward_step

TIE = 0.25  # so that of equally good journeys, the one with fewer changes is taken
DOOR_MARGIN = 0.01  # seconds, for rounding in 32 bits


@step
def carry(
    layout: Layout, state: State, crowd: Crowd, all_hops: Array, wants_both: bool
) -> tuple[float, float, float]:
    """The passenger-seconds saved against running no trains, and the seconds that the stands lack.

    If it `wants_both`, also the seconds of journeys that would be saved if no train were full.
    """
    first = 0
    while first < len(all_hops) and all_hops[first].depart <= 0:
        first += 1
    hops, following = all_hops[first:], state.following[1 - state.tally[0].accepted]
    _choose(layout, state, crowd, hops, following)
    with_room = _saving_with_room(layout, crowd, hops) if wants_both else 0.0
    saving, lacking = _load(layout, state, crowd, hops, following)
    return saving, lacking, with_room


@step
def _choose(layout: Layout, state: State, crowd: Crowd, hops: Array, following: Array) -> None:
    """`by_service` holds when those on board can arrive, and `by_hop` the same for those who wait."""
    lanes, none, penalty = layout.lanes, len(hops), layout.limits.change_penalty + TIE
    best, seated = crowd.by_hop, crowd.by_service
    _fill(best, none * lanes, lanes, NEVER)
    _fill(seated, 0, len(seated), NEVER + 1)
    for stop in range(len(crowd.earliest)):
        crowd.earliest[stop] = none
    for place in range(none - 1, -1, -1):
        hop = hops[place]
        row = stays_in = whole(hop.service) * lanes
        if hop.is_last and _goes_round(layout, state, following, hop.service):
            stays_in = following[hop.service] * lanes
        caught, later = crowd.earliest[hop.head], crowd.earliest[hop.tail]
        while caught != none and hops[caught].depart < hop.arrive + layout.change[hop.head]:
            caught = crowd.later[caught]
        for lane in range(0, lanes, WIDTH):
            ride = vectors.load(seated, stays_in + lane)
            if hop.alights:
                arrives = vectors.load(layout.single, lanes - hop.head + lane) + hop.arrive
                leaving = vectors.minimum(vectors.load(best, whole(caught) * lanes + lane) + penalty, arrives)
                crowd.leavers[place, lane // WIDTH] = vectors.at_most(leaving, ride)
                ride = vectors.minimum(ride, leaving)
            vectors.store(seated, row + lane, ride)
            if hop.boards:
                waiting = vectors.load(best, whole(later) * lanes + lane)
                crowd.boarders[place, lane // WIDTH] = vectors.at_most(ride, waiting)
                vectors.store(best, place * lanes + lane, vectors.minimum(ride, waiting))
        crowd.caught[place], crowd.later[place], crowd.is_joined[place] = caught, later, False
        if hop.boards:
            crowd.earliest[hop.tail] = place


@step
def _saving_with_room(layout: Layout, crowd: Crowd, hops: Array) -> float:
    """Each departure gets all who have come by then there sooner than the later ones would."""
    lanes, latest, saving = layout.lanes, 2 * layout.limits.deadline, 0.0
    for place, hop in enumerate(hops):
        if hop.boards:
            saved, later = vectors.spread(0), whole(crowd.later[place])
            for lane in range(0, lanes, WIDTH):
                sooner = vectors.minimum(vectors.load(crowd.by_hop, later * lanes + lane), latest)
                sooner = sooner - vectors.minimum(vectors.load(crowd.by_hop, place * lanes + lane), latest)
                saved = saved + _arrived(layout, hop, lane) * sooner
            saving += vectors.total(saved)
    return saving


@step
def _load(layout: Layout, state: State, crowd: Crowd, hops: Array, following: Array) -> tuple[float, float]:
    """`by_service` holds those on board, `by_hop` those who change, and `by_stop` those who have left."""
    limits, lanes, saving, violation = layout.limits, layout.lanes, 0.0, 0.0
    clock = 0.0 if limits.counts_riding else 1.0
    _fill(crowd.by_service, 0, len(crowd.by_service), 0)
    _fill(crowd.by_stop, 0, len(crowd.by_stop), 0)
    for service in range(len(crowd.load)):
        crowd.load[service] = crowd.alighted[service] = 0
    for place, hop in enumerate(hops):
        row = whole(hop.service) * lanes
        if hop.boards:
            door, alighted = limits.door_seconds * (not hop.is_first), crowd.alighted[hop.service]
            room = layout.courses[state.services[hop.service].course].capacity - crowd.load[hop.service]
            room = min(room, (hop.longest_stand - 2 * DOOR_MARGIN) / door - alighted) if door else room
            boarding = _board(layout, crowd, hops, place, room if hop.depart <= limits.deadline else 0.0)
            saving += boarding * (limits.deadline - clock * hop.depart)
            if door and alighted + boarding > 0:
                violation += max((alighted + boarding) * door + DOOR_MARGIN - (hop.depart - hop.came), 0.0)
        if hop.alights:
            leaving, changing = _alight(layout, crowd, hops, place)
            saving -= changing * max(limits.deadline - clock * hop.arrive, 0.0)
            if limits.counts_riding:
                onward = 60 * layout.onward[hop.head, onward_step(hop.arrive / 60, layout.onward.shape[1])]
                saving -= leaving * (hop.arrive + onward) + changing * limits.change_penalty
        if hop.is_last and _goes_round(layout, state, following, hop.service):
            crowd.load[following[hop.service]] = crowd.load[hop.service]
            for lane in range(0, lanes, WIDTH):
                seated = vectors.load(crowd.by_service, row + lane)
                vectors.store(crowd.by_service, following[hop.service] * lanes + lane, seated)
    return saving, violation


@inlined
def _board(layout: Layout, crowd: Crowd, hops: Array, place: int, room: float) -> float:
    hop, lanes = hops[place], layout.lanes
    row, here, queues = whole(hop.service) * lanes, whole(hop.tail) * lanes, vectors.spread(0)
    for lane in range(0, lanes, WIDTH):
        gone = vectors.load(crowd.by_stop, here + lane)
        if crowd.is_joined[place]:
            gone = gone - vectors.load(crowd.by_hop, place * lanes + lane)
            vectors.store(crowd.by_stop, here + lane, gone)
        queue = vectors.only(_arrived(layout, hop, lane) - gone, crowd.boarders[place, lane // WIDTH])
        vectors.store(crowd.queue, lane, queue)
        queues = queues + queue
    queueing = vectors.total(queues)
    if queueing <= 0 or room <= 0:
        return 0.0
    share = min(room / queueing, 1.0)
    for lane in range(0, lanes, WIDTH):
        boarding = vectors.load(crowd.queue, lane) * share
        vectors.store(crowd.by_stop, here + lane, vectors.load(crowd.by_stop, here + lane) + boarding)
        vectors.store(crowd.by_service, row + lane, vectors.load(crowd.by_service, row + lane) + boarding)
    crowd.load[hop.service] += share * queueing
    return share * queueing


@inlined
def _alight(layout: Layout, crowd: Crowd, hops: Array, place: int) -> tuple[float, float]:
    """Those who have arrived, and those who change."""
    hop, lanes, caught, changers = hops[place], layout.lanes, crowd.caught[place], vectors.spread(0)
    row = whole(hop.service) * lanes
    leaving = crowd.by_service[row + hop.head]
    for lane in range(0, lanes, WIDTH):
        on_board = vectors.load(crowd.by_service, row + lane)
        alighting = vectors.only(on_board, crowd.leavers[place, lane // WIDTH])
        vectors.store(crowd.by_service, row + lane, on_board - alighting)
        alighting = alighting * vectors.minimum(vectors.load(layout.single, lanes - hop.head + lane), 1.0)
        vectors.store(crowd.queue, lane, alighting)
        changers = changers + alighting
    changing = vectors.total(changers)
    if changing > 0:
        for lane in range(0, lanes, WIDTH):
            joined = vectors.load(crowd.by_hop, whole(caught) * lanes + lane) * crowd.is_joined[caught]
            vectors.store(
                crowd.by_hop, whole(caught) * lanes + lane, joined + vectors.load(crowd.queue, lane)
            )
        crowd.is_joined[caught] = True
    crowd.alighted[hop.service] = leaving + changing
    crowd.load[hop.service] -= leaving + changing
    return leaving, changing


@inlined
def _arrived(layout: Layout, hop: Any, lane: int) -> Any:
    """Those who have come to the hop's tail when it departs."""
    moments, stride = layout.limits.moments, len(layout.change) * layout.lanes
    time = min(hop.depart * (moments / layout.limits.window), moments)
    moment = min(int(time), moments - 1)
    start = moment * stride + whole(hop.tail) * layout.lanes + lane
    before, after = vectors.load(layout.arrived, start), vectors.load(layout.arrived, start + stride)
    return after - (after - before) * (moment + 1 - time)


@inlined
def _goes_round(layout: Layout, state: State, following: Array, service: int) -> bool:
    return following[service] != NONE and layout.courses[state.services[service].course].is_lap


@inlined
def _fill(floats: Array, start: int, count: int, value: float) -> None:
    for place in range(start, start + count, WIDTH):
        vectors.store(floats, place, vectors.spread(value))
