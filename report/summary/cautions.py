"""What a reader must know before trusting the verdict."""

import math
from collections.abc import Iterator

from transitplan.report.summary.measures import PEAK_LOAD, TRAVEL
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.searches import outcome, time_limit
from transitplan.report.wording import counted, listing, number, quoted
from transitplan.schemas.plan import Plan
from transitplan.schemas.result import Status

SAME_PASSENGERS = 0.005


def cautions(ranking: Ranking) -> list[str]:
    fastest, rival = ranking.fastest, ranking.rival_on(TRAVEL)
    noise = [*_timetable_noise(fastest, rival), *_planning_noise(fastest, rival)] if rival else []
    return [*noise, *_fairness(ranking), *_shortcomings(ranking)]


def may_be_noise(fastest: Plan, rival: Plan) -> bool:
    return TRAVEL.difference(rival, fastest) <= _timetable_room(rival)


def _timetable_room(plan: Plan) -> float:
    """The most minutes a passenger that any other timetable for the same lines could save."""
    search, journeys = plan.manifests.get("timetable"), plan.tables.get("journeys")
    if search is None or journeys is None or search.status != Status.FEASIBLE:
        return 0
    if search.objective is None or search.bound is None:
        return math.inf
    return math.ceil(100 * (search.objective - search.bound) / journeys["passengers"].sum()) / 100


def _timetable_noise(fastest: Plan, rival: Plan) -> Iterator[str]:
    if not (room := _timetable_room(rival)):
        return
    search = rival.manifests["timetable"]
    limit = f", time limit {limit}" if (limit := time_limit(search)) else ""
    better = f"a better timetable for {quoted([rival])} ({outcome(search)}{limit})"
    if room == math.inf:
        yield f"The lead is not proven: it is not known what {better} could save."
    elif may_be_noise(fastest, rival):
        yield (
            f"The lead may be noise: {better} could save up to {room:.2f} minutes. "
            "Try a longer time limit and other seeds before relying on it."
        )
    else:
        yield f"The lead is not timetabling noise: {better} could save at most {room:.2f} minutes."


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


def _fairness(ranking: Ranking) -> Iterator[str]:
    served = [ledger.served for ledger in ranking.ledgers.values()]
    if served and max(served) - min(served) > SAME_PASSENGERS * max(served):
        yield (
            f"The plans serve from {min(served):,.0f} to {max(served):,.0f} passengers, "
            "so their mean travel times are not those of the same people."
        )


def _shortcomings(ranking: Ranking) -> Iterator[str]:
    plans = ranking.plans
    if overloaded := [plan for plan in plans if (PEAK_LOAD.of(plan) or 0) > 100]:
        worst = max(overloaded, key=lambda plan: plan.score.peak_load_factor or 0)
        under = f" under {quoted(overloaded)}" if len(overloaded) < len(plans) else ""
        yield f"Vehicles are overloaded{under}: passengers reach {PEAK_LOAD.text(worst)} of the places."
    if stranded := max((ledger.unreachable for ledger in ranking.ledgers.values()), default=0):
        up_to = "Up to " * (len(plans) > 1)
        yield f"{up_to}{number(stranded)} passengers cannot reach their destination and are in no mean."
    if warnings := {warning for plan in plans for warning in plan.warnings}:
        yield f"The scenario's own expectations raised {counted(len(warnings), 'warning')}: see Checks."
