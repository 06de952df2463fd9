"""Whether one plan's lead over another could be the luck of their searches."""

import math
from collections.abc import Iterator

from transitplan.report.summary.measures import TRAVEL
from transitplan.report.summary.searches import outcome, time_limit
from transitplan.report.wording import listing, quoted
from transitplan.schemas.plan import Plan
from transitplan.schemas.result import Status
from transitplan.schemas.settings.strategies import EXISTING

SMALL_LEAD = 0.01  # of the travel time
ADVICE = "Try a longer time limit and other seeds before relying on it."


def noise(fastest: Plan, rival: Plan) -> list[str]:
    """A lead over today's lines is the plan's own, however luckily it was found."""
    planning = () if rival.name == EXISTING else _planning_noise(fastest, rival)
    return [*_timetable_noise(fastest, rival), *planning]


def may_be_noise(fastest: Plan, rival: Plan) -> bool:
    lead, room = TRAVEL.difference(rival, fastest), _timetable_room(rival)
    if rival.score.measure == "trips":
        return bool(room) and lead < SMALL_LEAD * (TRAVEL.of(rival) or 0)
    return lead <= room


def _timetable_room(plan: Plan) -> float:
    """The most minutes a passenger that any other timetable for the same lines could save."""
    search, journeys = plan.manifests.get("timetable"), plan.tables.get("journeys")
    if search is None or journeys is None or search.status != Status.FEASIBLE:
        return 0
    # A search's bound is on its own objective, which is not the score on trips.
    if search.objective is None or search.bound is None or plan.score.measure == "trips":
        return math.inf
    return math.ceil(100 * (search.objective - search.bound) / journeys["passengers"].sum()) / 100


def _timetable_noise(fastest: Plan, rival: Plan) -> Iterator[str]:
    if not (room := _timetable_room(rival)):
        return
    search = rival.manifests["timetable"]
    limit = f", time limit {limit}" if (limit := time_limit(search)) else ""
    better = f"a better timetable for {quoted([rival])} ({outcome(search)}{limit})"
    if room < math.inf and may_be_noise(fastest, rival):
        yield f"The lead may be noise: {better} could save up to {room:.2f} minutes. {ADVICE}"
    elif room < math.inf:
        yield f"The lead is not timetabling noise: {better} could save at most {room:.2f} minutes."
    elif may_be_noise(fastest, rival):
        yield f"The lead is not proven: it is not known what {better} could save. {ADVICE}"


def _planning_noise(fastest: Plan, rival: Plan) -> Iterator[str]:
    for stage, result in (("design", "network"), ("lines", "line plan")):
        searches = {plan.name: plan.manifests[stage] for plan in (fastest, rival) if stage in plan.manifests}
        gaps = [
            f"“{name}” ({outcome(own)})" for name, own in searches.items() if own.status == Status.FEASIBLE
        ]
        if gaps and len({search.id for search in searches.values()}) > 1:
            yield (
                f"The {result} is not proven optimal for {listing(gaps)}, "
                "so part of the difference may be the luck of the search."
            )
