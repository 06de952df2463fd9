"""What a reader must know before trusting the verdict."""

from collections.abc import Iterator, Mapping
from textwrap import shorten

from transitplan.report.summary.measures import CAPPED, PEAK_LOAD, TRAVEL
from transitplan.report.summary.noise import noise
from transitplan.report.summary.ranking import Ranking
from transitplan.report.wording import counted, naming, number, quoted, said_once
from transitplan.schemas.score import measure_notes

SAME_PASSENGERS = 0.005
MOST_WARNINGS, LONGEST_WARNING = 6, 400
# How the message of a case starts that failed through no fault of its own.
DEFECTS = ("a defect", "unexpected")


def cautions(ranking: Ranking) -> list[str]:
    rival = ranking.rival_on(TRAVEL)
    return [
        *measure_notes({plan.name: plan.score for plan in ranking.plans}),
        *_first_warnings(ranking),
        *_fairness(ranking),
        *_shortcomings(ranking),
        *(noise(ranking.fastest, rival) if rival and ranking.fastest is not ranking.today else ()),
    ]


def warnings(ranking: Ranking) -> list[str]:
    return said_once({plan.name: plan.warnings for plan in ranking.plans})


def about_failures(failures: Mapping[str, str]) -> Iterator[str]:
    defects = [name for name, message in failures.items() if message.startswith(DEFECTS)]
    if findings := [name for name in failures if name not in defects]:
        yield f"No plan was found for {naming(findings)}."
    if defects:
        yield f"A fault stopped {naming(defects)}, which does not show that there is no plan."


def _first_warnings(ranking: Ranking) -> Iterator[str]:
    every = warnings(ranking)
    yield from (shorten(warning, LONGEST_WARNING, placeholder=" …") for warning in every[:MOST_WARNINGS])
    if others := every[MOST_WARNINGS:]:
        yield f"See Checks for {counted(len(others), 'further warning')}."


def _fairness(ranking: Ranking) -> Iterator[str]:
    """The score on trips counts every passenger that a plan's design leaves it, with or without a journey."""
    counted_in = [
        ledger.served + ledger.unreachable * (ranking.named[name].score.measure == "trips")
        for name, ledger in ranking.ledgers.items()
    ]
    if counted_in and max(counted_in) - min(counted_in) > SAME_PASSENGERS * max(counted_in):
        yield (
            f"The plans serve from {min(counted_in):,.0f} to {max(counted_in):,.0f} passengers, "
            "so their mean travel times are not those of the same people."
        )


def _shortcomings(ranking: Ranking) -> Iterator[str]:
    plans, proposal, today = ranking.plans, ranking.proposal, ranking.today
    if overloaded := [plan for plan in plans if (PEAK_LOAD.of(plan) or 0) > 100]:
        worst = max(overloaded, key=lambda plan: plan.score.peak_load_factor or 0)
        under = f" under {quoted(overloaded)}" if len(overloaded) < len(plans) else ""
        yield f"Vehicles are overloaded{under}: passengers reach {PEAK_LOAD.text(worst)} of the places."
    if today and CAPPED.difference(proposal, today) > 0:
        shares = f"{CAPPED.text(proposal)} against {CAPPED.text(today)} today"
        yield f"Under {quoted([proposal])} more passengers have no journey within the cap: {shares}."
    if stranded := max((ledger.unreachable for ledger in ranking.ledgers.values()), default=0):
        up_to = "Up to " * (len(plans) > 1)
        fate = "count at the cap" if proposal.score.measure == "trips" else "are in no mean"
        yield f"{up_to}{number(stranded)} passengers cannot reach their destination and {fate}."
