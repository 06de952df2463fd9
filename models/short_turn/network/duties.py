"""Which train runs each service of a network."""

from collections import defaultdict, deque

from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.problem import Schedule, Service

Pool = tuple[int, float, str, int]


def pools(metro: Metro, service: Service) -> tuple[Pool, Pool]:
    """Where it takes its train from, and where it leaves it."""
    zone = metro.route(service), service.first, service.last
    return metro.network.pool(*zone, service.first), metro.network.pool(*zone, service.last)


def feeders(metro: Metro, schedule: Schedule, tolerance: float) -> list[int | None]:
    """For each service, the one whose train it takes: first in, first out. None for a new train."""
    least, longest = metro.task.rules.turn
    standing: dict[Pool, deque[int]] = defaultdict(deque)
    for index in sorted(range(len(schedule)), key=lambda index: schedule[index].end):
        standing[pools(metro, schedule[index])[1]].append(index)
    found: list[int | None] = [None] * len(schedule)
    for index in sorted(range(len(schedule)), key=lambda index: schedule[index].start):
        pool, start = pools(metro, schedule[index])[0], schedule[index].start
        trains, has_depot = standing[pool], metro.network.has_depot[pool[0]]
        while trains and not has_depot and start - schedule[trains[0]].end > longest + tolerance:
            trains.popleft()
        if trains and start - schedule[trains[0]].end >= least - tolerance:
            found[index] = trains.popleft()
    return found
