"""The cards under the verdict: the best plan beside today's service, or the winner on each measure."""

from typing import NamedTuple

from transitplan.report.summary.means import main_means
from transitplan.report.summary.measures import COST, DIRECT, PEAK_LOAD, TRAVEL, VEHICLES, Measure
from transitplan.report.summary.ranking import Ranking
from transitplan.report.wording import naming
from transitplan.schemas.plan import Plan


class Prize(NamedTuple):
    title: str
    value: str
    unit: str
    winners: str = ""
    margin: str = ""


def prizes(ranking: Ranking) -> list[Prize]:
    plan, today = ranking.proposal, ranking.today
    if today and TRAVEL.compares(plan, today) and plan is not today:
        measures = (TRAVEL, *main_means(plan), DIRECT, PEAK_LOAD)
        return [_beside_today(measure, plan, today) for measure in measures if measure.compares(plan, today)]
    measures = (TRAVEL, COST, VEHICLES, DIRECT, PEAK_LOAD)
    return [_prize(measure, ranking) for measure in measures if measure.best(ranking.plans)]


def _beside_today(measure: Measure, plan: Plan, today: Plan) -> Prize:
    change = measure.change(plan, today)
    margin = f"{change}; today {measure.text(today)}" if change else "as today"
    return Prize(measure.label, measure.text(plan), measure.unit, plan.name, margin)


def _prize(measure: Measure, ranking: Ranking) -> Prize:
    winners = measure.best(ranking.plans)
    prize = Prize(
        measure.prize, measure.text(winners[0]), measure.unit, naming(plan.name for plan in winners)
    )
    if len(measure.ranked(ranking.plans)) == 1:
        return prize._replace(title=measure.label, winners=prize.winners * (len(ranking.plans) > 1))
    if rival := ranking.rival_on(measure):
        return prize._replace(margin=f"{measure.change(winners[0], rival)} against {rival.name}")
    return prize._replace(winners="all equal") if len(winners) == len(ranking.plans) else prize
