"""Which train runs each service."""

from collections import defaultdict, deque
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from transitplan.models.short_turn.problem import Problem, Schedule


class Turning(NamedTuple):
    """Where a service takes its train from, and where it leaves it."""

    takes: Hashable
    leaves: Hashable
    from_depot: bool


def first_in_first_out(
    schedule: Schedule, turnings: Sequence[Turning], turn: tuple[float, float], tolerance: float
) -> list[int | None]:
    """For each service, the one whose train it takes; None for a train that has not run yet.

    Trains leave a stop in the order in which they came, which meets the turn times if any order does and
    needs the fewest trains. In a depot a train waits for as long as it must.
    """
    standing: dict[Hashable, deque[int]] = defaultdict(deque)
    for index in sorted(range(len(schedule)), key=lambda index: schedule[index].end):
        standing[turnings[index].leaves].append(index)
    found: list[int | None] = [None] * len(schedule)
    for index in sorted(range(len(schedule)), key=lambda index: schedule[index].start):
        trains, start = standing[turnings[index].takes], schedule[index].start
        while (
            trains
            and not turnings[index].from_depot
            and start - schedule[trains[0]].end > turn[1] + tolerance
        ):
            trains.popleft()
        if trains and start - schedule[trains[0]].end >= turn[0] - tolerance:
            found[index] = trains.popleft()
    return found


def feeders(problem: Problem, schedule: Schedule, tolerance: float) -> list[int | None]:
    """On a simple line."""
    turnings = [
        Turning(
            (each.direction, each.first), (1 - each.direction, problem.stops - 1 - each.last), each.first == 0
        )
        for each in schedule
    ]
    return first_in_first_out(schedule, turnings, (problem.least_turn, problem.longest_turn), tolerance)
