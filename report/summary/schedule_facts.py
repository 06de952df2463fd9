"""The short-turn schedule beside the services that it is compared with, and its transfers."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from transitplan.report.wording import DASH, counted, number, relative_change
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.rivals import RIVALS, distinct_rivals

FIGURES = {
    "waiting_minutes": "Waiting, passenger-minutes",
    "journey_minutes": "Total journey time, passenger-minutes",
    "worst_stop_wait_minutes": "Mean wait at the worst stop, min",
    "left_behind_passengers": "Left behind by a full train, passengers",
    "unserved_passengers": "Unserved, passengers",
    "trains": "Trains",
    "train_km": "Distance run, train-km",
    "services": "Services",
    "short_services": "Services that turn short",
    "skipped_stops": "Stops skipped",
}
HEADINGS = {
    "today": "Today's trips",
    "hourly": "Best headway each hour",
    "periodic": "Periodic timetable",
    "baseline": "Even headways",
}


class Fact(NamedTuple):
    label: str
    value: str
    others: list[str]  # for each rival
    change: str  # against the first of them


def rivals(plan: Plan) -> dict[str, str]:
    return {name: HEADINGS[name] for name in distinct_rivals(_figures(plan))}


def schedule_facts(plan: Plan) -> dict[str, Fact]:
    figures = _figures(plan)

    def fact(name: str) -> Fact:
        value, others = figures[name], [_of_rival(figures, rival, name) for rival in rivals(plan)]
        change = relative_change(value, others[0]) if others and others[0] is not None else ""
        return Fact(
            FIGURES[name], number(value), [DASH if each is None else number(each) for each in others], change
        )

    return {name: fact(name) for name in FIGURES if name in figures}


def against_rival(plan: Plan) -> tuple[str, str] | None:
    """What the schedule does to waiting, and to the measures that it might have traded for that."""
    if "services" not in plan.tables or not rivals(plan):
        return None
    waiting, journey, worst, *_ = schedule_facts(plan).values()
    return (
        f"Against {RIVALS[next(iter(rivals(plan)))]}, waiting for the metro {_moves(waiting)}.",
        f"Total journey time {_moves(journey)}, and the mean wait at the worst stop is {worst.value} minutes "
        f"against {worst.others[0]}.",
    )


def _of_rival(figures: Mapping[str, float], rival: str, name: str) -> float | None:
    """One that is the baseline too has all of its figures."""
    is_baseline = figures[f"{rival}_waiting_minutes"] == figures.get("baseline_waiting_minutes")
    return figures.get(f"{rival}_{name}", figures.get(f"baseline_{name}") if is_baseline else None)


def _figures(plan: Plan) -> Mapping[str, float]:
    return plan.manifests["short-turn"].figures if "short-turn" in plan.manifests else {}


def _moves(fact: Fact) -> str:
    if not fact.change:
        return "stays the same"
    return f"{'rises' if fact.change.startswith('+') else 'falls'} by {fact.change[1:]}"


def effect_on_transfers(plan: Plan) -> str:
    if (changes := plan.tables.get("transfer_changes")) is None:
        return ""
    if not changes["passengers"].sum():
        return "Nobody changes to or from the rescheduled lines, so no timetabled transfer is affected."
    sentences = ["The schedule replaces the periodic timetable of its lines."]
    if len(timed := changes.dropna(subset=["periodic_minutes", "scheduled_minutes"])):
        before, after = (
            np.average(timed[column], weights=timed["passengers"])
            for column in ("periodic_minutes", "scheduled_minutes")
        )
        sentences.append(
            f"For {counted(timed['passengers'].sum(), 'passenger')} changing to or from them, "
            f"a transfer takes {after:.1f} minutes on average instead of {before:.1f}."
        )
    if lost := changes.loc[changes["scheduled_minutes"].isna(), "passengers"].sum():
        sentences.append(f"There is no connection in the window for {counted(lost, 'passenger')}.")
    return " ".join(sentences)
