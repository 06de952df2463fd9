"""What a reader must know before trusting the verdict."""

from collections.abc import Iterator

from transitplan.report.measures import PEAK_LOAD, TRAVEL
from transitplan.report.ranking import Ranking
from transitplan.report.searches import outcome, time_limit
from transitplan.report.wording import counted, number, quoted
from transitplan.schemas.plan import Plan
from transitplan.schemas.result import Status

SAME_PASSENGERS = 0.005


def cautions(ranking: Ranking) -> list[str]:
    return [*_certainty(ranking), *_fairness(ranking), *_shortcomings(ranking)]


def timetable_room(plan: Plan) -> float | None:
    """Minutes a passenger between the timetable and its search's bound; None if that is unknown."""
    timetable, journeys = plan.manifests.get("timetable"), plan.tables.get("journeys")
    if timetable is None or journeys is None or timetable.status != Status.FEASIBLE:
        return 0
    if timetable.objective is None or timetable.bound is None or not journeys["passengers"].sum():
        return None
    return abs(timetable.objective - timetable.bound) / journeys["passengers"].sum()


def _certainty(ranking: Ranking) -> Iterator[str]:
    fastest, rival = ranking.fastest, ranking.rival_on(TRAVEL)
    if rival is None:
        return
    lead, room = TRAVEL.difference(rival, fastest), timetable_room(rival)
    if room != 0:
        timetable = rival.manifests["timetable"]
        limit = f", limit {limit}" if (limit := time_limit(timetable)) else ""
        search = f"the timetable of {quoted([rival])} ({outcome(timetable)}{limit})"
        if room is None:
            yield f"The lead is not proven: nothing bounds what a longer search would gain for {search}."
        elif lead <= room:
            yield (
                f"The lead of {lead:.2f} min is not proven: {search} is {room:.2f} min a passenger from its "
                "bound. Try a longer time limit and other seeds before relying on it."
            )
        else:
            yield f"The lead of {lead:.2f} min exceeds the {room:.2f} min between {search} and its bound."
    for stage, result in (("design", "networks"), ("lines", "line plans")):
        searches = [plan.manifests[stage] for plan in (fastest, rival) if stage in plan.manifests]
        if len({search.id for search in searches}) > 1 and any(s.status == Status.FEASIBLE for s in searches):
            yield (
                f"Their {result} differ and are not both proven optimal ({outcome(searches[0])} and "
                f"{outcome(searches[1])}), so part of the difference may be the luck of the search."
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
        under = f" under {quoted(overloaded)}" if len(plans) > 1 else ""
        yield f"Vehicles are overloaded{under}: the peak load is {PEAK_LOAD.text(worst)} of the places."
    if stranded := max((ledger.unreachable for ledger in ranking.ledgers.values()), default=0):
        up_to = "Up to " * (len(plans) > 1)
        yield f"{up_to}{number(stranded)} passengers cannot reach their destination and are in no mean."
    if warnings := {warning for plan in plans for warning in plan.warnings}:
        yield f"The scenario's own expectations raised {counted(len(warnings), 'warning')}: see Checks."
