"""The first screen's sentences: which strategy wins on what, by how much and at what cost."""

from typing import NamedTuple

from transitplan.report.summary.cautions import may_be_noise
from transitplan.report.summary.measures import COST, DIRECT, PEAK_LOAD, RUN_TIME, TRAVEL, VEHICLES, Measure
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.schedule_facts import against_baseline
from transitplan.report.summary.searches import objective_unit, outcome
from transitplan.report.wording import counted, listing, naming, number, percent, quoted
from transitplan.schemas.plan import Plan


class Verdict(NamedTuple):
    headline: str
    detail: str = ""


class Prize(NamedTuple):
    title: str
    value: str
    unit: str
    winners: str = ""
    margin: str = ""


def verdict(ranking: Ranking) -> Verdict:
    fastest, reference = ranking.fastest, ranking.reference
    if ranking.ledgers and not any(ledger.served for ledger in ranking.ledgers.values()):
        return Verdict("No passenger is served, so there are no travel times.")
    if len(ranking.plans) == 1 or TRAVEL.of(fastest) is None:
        return _of_one_plan(fastest)
    tied, minutes = TRAVEL.best(ranking.plans), f"{TRAVEL.text(fastest)} minutes on average"
    if (rival := ranking.rival_on(TRAVEL)) is None:
        headline = f"No {'case' if ranking.is_sweep else 'strategy'} is faster than another"
        price = f"Against {quoted([reference])}, {quoted([fastest])} {_price(fastest, reference)}."
        return Verdict(f"{headline}: journeys take {minutes}.", "" if fastest is reference else price)
    headline = f"{quoted(tied)} give{'s' * (len(tied) == 1)} the shortest journeys: {minutes}"
    saved = TRAVEL.difference(rival, fastest)
    headline += (
        f", {TRAVEL.format(saved)} minutes ({_share(TRAVEL, fastest, rival)}) less than {quoted([rival])}."
    )
    if may_be_noise(fastest, rival):
        headline += " That lead is not proven."
    who = quoted([fastest]) if tied[1:] else "It"
    return Verdict(headline, f"{who} {_price(fastest, rival)}.{_frontier(ranking)}")


def prizes(ranking: Ranking) -> list[Prize]:
    measures = (TRAVEL, COST, VEHICLES, DIRECT, PEAK_LOAD)
    return [_prize(measure, ranking) for measure in measures if measure.best(ranking.plans)]


def _prize(measure: Measure, ranking: Ranking) -> Prize:
    winners = measure.best(ranking.plans)
    if len(ranking.plans) == 1:
        return Prize(measure.label, measure.text(winners[0]), measure.unit)
    prize = Prize(measure.prize, measure.text(winners[0]), measure.unit, "all equal")
    if (rival := ranking.rival_on(measure)) is None:
        return prize
    margin = f"{measure.change(winners[0], rival)} against {rival.name}"
    return prize._replace(winners=naming(plan.name for plan in winners), margin=margin)


def _price(plan: Plan, rival: Plan) -> str:
    parts = []
    if None not in (COST.of(plan), COST.of(rival)):
        extra = COST.difference(plan, rival)
        share = _share(COST, plan, rival)
        parts.append(f"costs {share} {'more' if extra > 0 else 'less'}" if extra else "costs the same")
    if None not in (VEHICLES.of(plan), VEHICLES.of(rival)):
        extra = VEHICLES.difference(plan, rival)
        fleet = f"{counted(abs(extra), 'vehicle')} {'more' if extra > 0 else 'fewer'}"
        parts.append(f"needs {fleet if extra else 'the same fleet'}")
    parts.append(f"took {RUN_TIME.text(plan)} s to plan instead of {RUN_TIME.text(rival)} s")
    return listing(parts)


def _share(measure: Measure, plan: Plan, rival: Plan) -> str:
    value, before = getattr(plan.score, measure.field), getattr(rival.score, measure.field)
    return percent(abs(value / before - 1)) if before else f"{measure.format(value)} {measure.unit}"


def _frontier(ranking: Ranking) -> str:
    if not ranking.is_sweep or not ranking.frontier:
        return ""
    count = f"{len(ranking.frontier)} of {counted(len(ranking.plans), 'case')}"
    return f" On the frontier, where no other case is both cheaper and faster: {count}."


def _of_one_plan(plan: Plan) -> Verdict:
    score, schedule = plan.score, against_baseline(plan)
    if score.travel_minutes is not None:
        counts = ((score.lines, "line"), (score.vehicles, "vehicle"))
        means = [counted(count, noun) for count, noun in counts if count is not None]
        service = f", with {listing(means)}" if means else ""
        return Verdict(
            f"A journey takes {TRAVEL.text(plan)} minutes on average{service}.", " ".join(schedule or ())
        )
    if schedule:
        return Verdict(*schedule)
    stage, last = list(plan.manifests.items())[-1]
    if last.objective is None:
        return Verdict(f"The last stage, {stage}, had nothing to decide.", " ".join(last.notes))
    reached = f"{number(last.objective)} {objective_unit(stage, plan)}"
    return Verdict(f"The {stage} stage reached {reached}: {outcome(last)}.")
