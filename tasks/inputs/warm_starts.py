"""Which cases can start their timetable from another case's."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from transitplan.schemas.request import Case, Changes
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.hashing import hash_json

# Each model can improve the timetable of those before it.
BY_RICHNESS = ("pesp", "iterated", "timepass")
OFFERS = {"offered_vehicles", "offered_hours"}


def with_warm_starts(cases: Sequence[Case]) -> list[Case]:
    """Only a timetable that the run needs anyway serves as a start, so none adds a search."""
    keys = [up_to_timetable(case) for case in cases]
    by_model: defaultdict[str, dict[str, Case]] = defaultdict(dict)
    for key, case in zip(keys, cases, strict=True):
        if not case.strategy:
            by_model[key].setdefault(case.settings.timetable.model, case)
    return [
        replace(case, simpler=_simpler(case, by_model[key])) for key, case in zip(keys, cases, strict=True)
    ]


def up_to_timetable(case: Case) -> str:
    """Equal for cases that reach the timetable with the same lines, and differ there in the model at most."""
    ignored: dict[str, Any] = {"short_turn": True, "assignment": True, "timetable": {"model"}}
    if not case.plans_lines:
        ignored |= {"lines": {"model"}, "fleet": OFFERS}
    settings = case.settings.model_dump(mode="json", exclude=ignored)
    return hash_json([case.chain.artifacts, settings, case.settings.default_mode])


def _simpler(case: Case, others: Mapping[str, Case]) -> tuple[Changes, ...]:
    model = case.settings.timetable.model
    before = BY_RICHNESS[: BY_RICHNESS.index(model)] if model in BY_RICHNESS else ()
    return tuple(_differences(case.settings, others[name].settings) for name in before if name in others)


def _differences(own: Settings, other: Settings) -> Changes:
    offers = other.fleet.model_dump(include=OFFERS)
    changes = {f"fleet.{key}": value for key, value in offers.items() if value != getattr(own.fleet, key)}
    return changes | {"timetable.model": other.timetable.model}
