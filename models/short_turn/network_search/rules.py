"""By how many seconds a schedule breaks the rules, so that the search can cross small breaches."""

from transitplan.models.common.kernels import Array, inlined, step
from transitplan.models.short_turn.network_search.layout import NEVER, Layout, Limits
from transitplan.models.short_turn.network_search.state import NONE, State, Yard
from transitplan.models.short_turn.simulation.standing import overcrowding

FORBIDDEN = 60_000.0  # of a rule that cannot be broken a little
A_TRAIN = 7200.0  # the most that one train too many counts
HALF_A_TRAIN = 3600.0  # the lateness that counts as half of that
LEEWAY = 300  # by which an anchored service may move
END, START = 0, 1


@step
def on_the_track(layout: Layout, yard: Yard, hops: Array, blame: Array) -> float:
    """Trains that share a link keep their order and their distance at both its ends.

    `blame` is set for the services that take part in a breach.
    """
    limits, violation = layout.limits, 0.0
    for link in range(len(yard.latest)):
        yard.latest[link], yard.served[link] = NONE, 0
    for service in range(len(blame)):
        blame[service] = False
    for place, hop in enumerate(hops):
        before, leader = violation, hop.service
        if yard.latest[hop.link] != NONE:
            ahead = hops[yard.latest[hop.link]]
            leader = ahead.service
            gap = min(
                hop.came - ahead.came,
                hop.depart - ahead.depart,
                hop.arrive - ahead.arrive,
                hop.leaves - ahead.leaves,
            )
            violation += max(
                limits.least_headway - gap, ahead.depart - hop.came, ahead.leaves - hop.arrive, 0
            )
            if not (hop.boards or ahead.boards) and (hop.skips_tail or ahead.skips_tail):
                violation += FORBIDDEN
            if not (hop.alights or ahead.alights) and (hop.skips_head or ahead.skips_head):
                violation += FORBIDDEN
        yard.latest[hop.link] = place
        if hop.boards and hop.depart > 0:
            unserved = min(hop.depart, limits.window) - yard.served[hop.link]
            violation += max(unserved - limits.longest_headway, 0.0) * layout.links[hop.link].is_regular
            yard.served[hop.link] = hop.depart
        if violation > before:
            blame[hop.service] = blame[leader] = True
    for number, link in enumerate(layout.links):
        violation += max(limits.window - yard.served[number] - limits.longest_headway, 0.0) * link.is_regular
    return violation


@step
def in_service(layout: Layout, state: State) -> float:
    """The limit on hours, and the anchors."""
    limits, violation, seconds = layout.limits, 0.0, 0.0
    for service in state.services:
        if service.course != NONE:
            seconds += min(max(service.end, 0), limits.window) - min(max(service.start, 0), limits.window)
            if service.anchor != NEVER:
                violation += max(abs(service.start - service.anchor) - LEEWAY, 0)
    return violation + max(seconds - limits.most_seconds, 0.0)


@step
def at_the_turns(layout: Layout, state: State, yard: Yard, hops: Array) -> float:
    """Links each service to its train's next, and counts the trains."""
    limits, violation, version = layout.limits, 0.0, 1 - state.tally[0].accepted
    for pool in range(len(layout.pools)):
        yard.counts[END, pool] = yard.counts[START, pool] = 0
    for hop in hops:
        if hop.is_first:
            state.following[version, hop.service] = state.preceding[version, hop.service] = NONE
            _note(
                yard,
                START,
                layout.courses[state.services[hop.service].course].from_pool,
                hop.depart,
                hop.service,
            )
        if hop.is_last:
            _note(
                yard, END, layout.courses[state.services[hop.service].course].to_pool, hop.arrive, hop.service
            )
    for pool in range(len(layout.pools)):
        violation += _link(layout, state, yard, pool)
    for event in layout.around:
        _note(yard, START if event.is_start else END, event.pool, event.time, NONE)
    trains, easiest = 0, A_TRAIN
    for pool in range(len(layout.pools)):
        if layout.pools[pool].has_depot:
            stock = _stock(limits, yard, pool)
            trains += stock
            easiest = min(easiest, _lateness(limits, yard, pool, stock - 1)) if stock else easiest
    return violation + ((trains - limits.fleet - 1) * A_TRAIN + easiest if trains > limits.fleet else 0.0)


@inlined
def _note(yard: Yard, kind: int, pool: int, time: int, service: int) -> None:
    times, owners, place = yard.times[kind, pool], yard.owners[kind, pool], yard.counts[kind, pool]
    while place > 0 and times[place - 1] > time:
        times[place], owners[place], place = times[place - 1], owners[place - 1], place - 1
    times[place], owners[place] = time, service
    yard.counts[kind, pool] += 1


@step
def _link(layout: Layout, state: State, yard: Yard, pool: int) -> float:
    """First in, first out. At a depot a train that is not ready is left for a later service."""
    limits, has_depot, version = layout.limits, layout.pools[pool].has_depot, 1 - state.tally[0].accepted
    ends, starts, taken = yard.counts[END, pool], yard.counts[START, pool], 0
    violation = 0.0 if has_depot else FORBIDDEN * abs(ends - starts)
    for place in range(starts):
        came, went = yard.times[END, pool, taken], yard.times[START, pool, place]
        if taken < ends and (went - came >= limits.least_turn or not has_depot):
            if not has_depot:
                violation += max(limits.least_turn - (went - came), went - came - limits.longest_turn, 0.0)
            ended, started = yard.owners[END, pool, taken], yard.owners[START, pool, place]
            state.following[version, ended], state.preceding[version, started] = started, ended
            yard.stands[END, taken], yard.stands[START, taken] = came, went
            taken += 1
    if limits.most_standing and not layout.pools[pool].is_terminal:
        violation += overcrowding(yard.stands[END], yard.stands[START], taken, limits.most_standing)
    return violation


@inlined
def _stock(limits: Limits, yard: Yard, pool: int) -> int:
    """The trains that must begin there."""
    taken = 0
    for went in yard.times[START, pool, : yard.counts[START, pool]]:
        taken += taken < yard.counts[END, pool] and went - yard.times[END, pool, taken] >= limits.least_turn
    return yard.counts[START, pool] - taken


@inlined
def _lateness(limits: Limits, yard: Yard, pool: int, stock: int) -> float:
    """By how much the services would have to wait if only so many trains began there; below `A_TRAIN`."""
    lateness = 0.0
    for place in range(stock, yard.counts[START, pool]):
        ready = yard.times[END, pool, place - stock] if place - stock < yard.counts[END, pool] else NEVER
        lateness += min(
            max(ready + limits.least_turn - yard.times[START, pool, place], 0.0), HALF_A_TRAIN / 4
        )
    return A_TRAIN * lateness / (lateness + HALF_A_TRAIN)
