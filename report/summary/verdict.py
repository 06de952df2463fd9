"""The first screen's sentences: which plan is fastest, by how much, and with what means."""

from typing import NamedTuple

from transitplan.report.summary.means import excess, needs
from transitplan.report.summary.measures import TRAVEL
from transitplan.report.summary.noise import may_be_noise
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.schedule_facts import against_rival
from transitplan.report.summary.searches import objective_unit, outcome
from transitplan.report.summary.winners import common_times, gains_and_losses, minutes_saved
from transitplan.report.wording import counted, listing, number, percent, quoted
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.trips import runs_as_today


class Verdict(NamedTuple):
    headline: str
    detail: str = ""


def verdict(ranking: Ranking) -> Verdict:
    plan, today = ranking.proposal, ranking.today
    if ranking.ledgers and not any(ledger.served for ledger in ranking.ledgers.values()):
        return Verdict("No passenger is served, so there are no travel times.")
    if len(TRAVEL.ranked(ranking.plans)) < 2:
        return _of_one_plan(ranking.fastest, is_alone=len(ranking.plans) == 1)
    if today and TRAVEL.compares(plan, today):
        return _against_today(plan, today, ranking)
    return _among_plans(ranking)


def _against_today(plan: Plan, today: Plan, ranking: Ranking) -> Verdict:
    whose = "today's service" if "today_trips" in today.tables else "today's lines"
    saved, lead = TRAVEL.difference(today, plan), _lead(plan, today)
    if saved <= 0:
        nearest = f"takes {lead} longer" if saved else "is as fast"
        headline = f"No plan is faster than {whose}: {TRAVEL.text(today)} minutes a journey."
        return Verdict(
            headline, _sentences(f"The nearest, {quoted([plan])}, {nearest}.", _needs("It", plan, today))
        )
    more = f", but with more {listing(extra)}" if (extra := excess(plan, today)) else ""
    headline = (
        f"{quoted([plan])} makes the mean journey {lead} shorter than {whose}: "
        f"{TRAVEL.text(plan)} minutes instead of {TRAVEL.text(today)}{more}.{_doubt(plan, today)}"
    )
    within = _within_todays_means(today, ranking) if extra else ""
    return Verdict(headline, _sentences(_needs("It", plan, today), _winners(plan, today), within))


def _winners(plan: Plan, today: Plan) -> str:
    table = common_times(plan, today)
    clause = table and gains_and_losses(minutes_saved(plan, today, table))
    return f"Against today, {clause}." if clause else ""


def _within_todays_means(today: Plan, ranking: Ranking) -> str:
    faster = [plan for plan in ranking.plans if TRAVEL.difference(today, plan) > 0]
    if not (best := TRAVEL.best([plan for plan in faster if not excess(plan, today)])):
        return "No plan is faster with today's vehicles and hours."
    return f"With today's vehicles and hours, {quoted(best[:1])} saves {_lead(best[0], today)}."


def _among_plans(ranking: Ranking) -> Verdict:
    fastest, reference = ranking.fastest, ranking.reference
    tied, minutes = TRAVEL.best(ranking.plans), f"{TRAVEL.text(fastest)} minutes on average"
    if (rival := ranking.rival_on(TRAVEL)) is None:
        who = f"No {'case' if ranking.is_sweep else 'strategy'} is faster than another"
        headline = who if len(tied) == len(ranking.plans) else f"{quoted(tied)} are equally fast"
        price = _needs(f"Against {quoted([reference])}, {quoted([fastest])}", fastest, reference)
        return Verdict(f"{headline}: journeys take {minutes}.", "" if fastest is reference else price)
    headline = (
        f"{quoted(tied)} give{'s' * (len(tied) == 1)} the shortest journeys: {minutes}, "
        f"{_lead(fastest, rival)} less than {quoted([rival])}.{_doubt(fastest, rival)}"
    )
    price = _needs(quoted([fastest]) if tied[1:] else "It", fastest, rival)
    return Verdict(headline, _sentences(price, _frontier(ranking)))


def _of_one_plan(plan: Plan, is_alone: bool) -> Verdict:
    schedule = against_rival(plan)
    if plan.score.travel_minutes is not None:
        journey = "A journey" if is_alone else f"Under {quoted([plan])} a journey"
        headline = f"{journey} takes {TRAVEL.text(plan)} minutes on average."
        routes = (
            "The plan" if plan.score.lines is None else f"With {counted(plan.score.lines, 'route')}, the plan"
        )
        return Verdict(headline, _sentences(_needs(routes, plan), _todays_day(plan), *(schedule or ())))
    if schedule:
        return Verdict(*schedule)
    stage, last = list(plan.manifests.items())[-1]
    if last.objective is None:
        return Verdict(f"The last stage, {stage}, had nothing to decide.", " ".join(last.notes))
    reached = f"{number(last.objective)} {objective_unit(stage, plan)}"
    return Verdict(f"The {stage} stage reached {reached}: {outcome(last)}.")


def _todays_day(plan: Plan) -> str:
    """A planned day scores today's service itself."""
    figures = plan.manifests["day"].figures if "day" in plan.manifests else {}
    if "today_travel_minutes" not in figures or runs_as_today(plan.tables, plan.settings):
        return ""
    minutes, vehicles, hours = (
        figures[f"today_{name}"] for name in ("travel_minutes", "vehicles", "day_hours")
    )
    return (
        f"Today a journey takes {minutes:.2f} minutes, with {counted(vehicles, 'vehicle')} "
        f"and {hours:,.0f} vehicle hours."
    )


def _lead(plan: Plan, rival: Plan) -> str:
    minutes, before = abs(TRAVEL.difference(plan, rival)), rival.score.travel_minutes
    share = f" ({percent(abs((plan.score.travel_minutes or 0) / before - 1))})" if before else ""
    return f"{TRAVEL.format(minutes)} minutes{share}"


def _doubt(plan: Plan, rival: Plan) -> str:
    return " That lead is not proven." * may_be_noise(plan, rival)


def _needs(who: str, plan: Plan, rival: Plan | None = None) -> str:
    return f"{who} {clause}." if (clause := needs(plan, rival)) else ""


def _frontier(ranking: Ranking) -> str:
    if not ranking.is_sweep or not ranking.frontier:
        return ""
    count = f"{len(ranking.frontier)} of {counted(len(ranking.plans), 'case')}"
    return f"On the frontier, where no other case is both cheaper and faster: {count}."


def _sentences(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
