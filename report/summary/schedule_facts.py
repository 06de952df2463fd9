"""The short-turn schedule beside its baseline, and what it does to the timetable's transfers."""

from typing import NamedTuple

import numpy as np

from transitplan.report.wording import DASH, counted, number, relative_change
from transitplan.schemas.plan import Plan

FIGURES = {
    "waiting_minutes": "Waiting (the objective), passenger-minutes",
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


class Fact(NamedTuple):
    label: str
    value: str
    baseline: str
    change: str


def schedule_facts(plan: Plan) -> dict[str, Fact]:
    figures = plan.manifests["short-turn"].figures if "short-turn" in plan.manifests else {}

    def fact(name: str) -> Fact:
        value, baseline = figures[name], figures.get(f"baseline_{name}")
        if baseline is None:
            return Fact(FIGURES[name], number(value), DASH, "")
        return Fact(FIGURES[name], number(value), number(baseline), relative_change(value, baseline))

    return {name: fact(name) for name in FIGURES if name in figures}


def against_baseline(plan: Plan) -> tuple[str, str] | None:
    """What the schedule does to its objective, and to the measures that it might have traded for that."""
    if "baseline_services" not in plan.tables:
        return None
    waiting, journey, worst, *_ = schedule_facts(plan).values()
    return (
        f"Against the best even-headway service, waiting for the metro {_moves(waiting)}.",
        f"Total journey time {_moves(journey)}, and the mean wait at the worst stop is {worst.value} minutes "
        f"against {worst.baseline}.",
    )


def _moves(fact: Fact) -> str:
    if not fact.change:
        return "stays the same"
    return f"{'rises' if fact.change.startswith('+') else 'falls'} by {fact.change[1:]}"


def effect_on_transfers(plan: Plan) -> str:
    if (changes := plan.tables.get("transfer_changes")) is None:
        return ""
    if not changes["passengers"].sum():
        return "Nobody changes to or from the rescheduled lines, so no timetabled transfer is affected."
    sentences = [
        "The schedule replaces the periodic timetable of its lines, and does not aim to keep its connections."
    ]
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
