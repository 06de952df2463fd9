"""Which train runs each service of a network."""

from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.output.duties import Turning, first_in_first_out
from transitplan.models.short_turn.problem import Schedule, Service

Pool = tuple[int, float, str, int]


def pools(metro: Metro, service: Service) -> tuple[Pool, Pool]:
    """Where it takes its train from, and where it leaves it."""
    zone = metro.route(service), service.first, service.last
    return metro.network.pool(*zone, service.first), metro.network.pool(*zone, service.last)


def feeders(metro: Metro, schedule: Schedule, tolerance: float) -> list[int | None]:
    ends = (pools(metro, each) for each in schedule)
    turnings = [Turning(takes, leaves, metro.network.has_depot[takes[0]]) for takes, leaves in ends]
    return first_in_first_out(schedule, turnings, metro.task.rules.turn, tolerance)
