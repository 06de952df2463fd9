"""What the crowding loop asks of a plan."""

from transitplan.schemas.result import Status
from transitplan.schemas.store.chain import Chain

# Loads at equilibrium are exact only to the assignment's gap.
FULL = 1.001
SERVICE = ("patterns", "pattern_stops")


def has_planned_lines(plan: Chain) -> bool:
    """As opposed to lines that were given, handed over or edited."""
    return "lines" not in plan.kept and plan.manifest("lines").status != Status.SKIPPED


def overload(assigned: Chain) -> float:
    """The passengers without a place, over all segments."""
    loads = assigned.tables({"segment_loads"}).values()
    return sum(float((rows["passengers"] - FULL * rows["capacity"]).clip(lower=0).sum()) for rows in loads)


def is_same_service(one: Chain, other: Chain) -> bool:
    first, second = one.content_hashes(), other.content_hashes()
    return all(first.get(name) == second.get(name) for name in SERVICE)
