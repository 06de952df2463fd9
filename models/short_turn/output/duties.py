"""Which train runs each service."""

from collections import defaultdict, deque

from transitplan.models.short_turn.problem import Problem, Schedule


def feeders(problem: Problem, schedule: Schedule, tolerance: float) -> list[int | None]:
    """For each service, the one whose train it takes; None for a train that has not run yet.

    Trains leave a stop in the order in which they came, which meets the turn times if any order does and
    needs the fewest trains. At a terminal a train waits in the depot for as long as it must.
    """
    standing: dict[tuple[int, int], deque[int]] = defaultdict(deque)
    for index in sorted(range(len(schedule)), key=lambda index: schedule[index].end):
        standing[1 - schedule[index].direction, problem.stops - 1 - schedule[index].last].append(index)
    found: list[int | None] = [None] * len(schedule)
    for index in sorted(range(len(schedule)), key=lambda index: schedule[index].start):
        service = schedule[index]
        trains = standing[service.direction, service.first]
        while (
            trains
            and service.first > 0
            and service.start - schedule[trains[0]].end > problem.longest_turn + tolerance
        ):
            trains.popleft()
        if trains and service.start - schedule[trains[0]].end >= problem.least_turn - tolerance:
            found[index] = trains.popleft()
    return found
