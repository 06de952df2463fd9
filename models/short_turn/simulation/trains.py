"""Which train runs each service of a plan, and by how many minutes the turns fail."""

from transitplan.models.common.kernels import step
from transitplan.models.short_turn.simulation.plan import FORBIDDEN, NONE, Packed, Plan, end_time
from transitplan.models.short_turn.simulation.standing import insert_in_order, overcrowding


@step
def link_trains(problem: Packed, plan: Plan, scratch: Packed, direction: int) -> float:
    """Give the direction's services their trains, first in, first out. The minutes by which turns fail."""
    ended, started, back, far = scratch.ended, scratch.started, 1 - direction, problem.stops - 1
    for stop in range(problem.stops):
        ended[stop] = started[stop] = 0
    started[0] = -plan.stock[direction]
    for place in range(plan.count[back]):
        plan.services[back, place].next = NONE
        stop = far - plan.services[back, place].last
        scratch.arrivals[stop, ended[stop]] = place
        ended[stop] += 1
    violation = 0.0
    for place in range(plan.count[direction]):
        service = plan.services[direction, place]
        stop, service.previous = service.first, NONE
        if started[stop] >= ended[stop]:
            violation += max(problem.window - service.start, 0.0) + problem.nominal[direction, far]
        elif started[stop] >= 0:
            service.previous = scratch.arrivals[stop, started[stop]]
            feeder = plan.services[back, service.previous]
            feeder.next = place
            turn = service.start - end_time(problem, back, feeder)
            violation += max(problem.least_turn - turn, 0.0) + max(turn - problem.longest_turn, 0.0) * (
                stop > 0
            )
        started[stop] += 1
    for stop in range(1, far):
        violation += FORBIDDEN * abs(started[stop] - ended[stop])
    return violation


@step
def too_many_standing(problem: Packed, plan: Plan, scratch: Packed) -> float:
    """Trains from both directions share a turning point. They must have been linked."""
    violation, far = 0.0, problem.stops - 1
    for stop in range(1, far):
        count = 0
        for direction in range(2 * problem.can_turn[0, stop]):
            for place in range(plan.count[direction]):
                service = plan.services[direction, place]
                if service.last == (far - stop if direction else stop) and service.next != NONE:
                    insert_in_order(scratch.came, count, end_time(problem, direction, service))
                    insert_in_order(scratch.went, count, plan.services[1 - direction, service.next].start)
                    count += 1
        violation += overcrowding(scratch.came, scratch.went, count, problem.most_standing)
    return violation
