"""Which cases can start their timetable from another case's."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from transitplan.schemas.request import Case
from transitplan.schemas.store.hashing import hash_json

# Each model can improve the timetable of those before it.
BY_RICHNESS = ("pesp", "iterated", "timepass")
READ_LATER = ("short_turn", "assignment", "expectations")


def with_warm_starts(cases: Sequence[Case]) -> list[Case]:
    """Only a timetable that the run needs anyway serves as a start, so none adds a search."""
    keys = [_up_to_timetable(case) for case in cases]
    models: defaultdict[str, set[str]] = defaultdict(set)
    for key, case in zip(keys, cases, strict=True):
        if not case.strategy:
            models[key].add(case.settings.timetable.model)
    return [
        replace(case, simpler_models=_simpler(case.settings.timetable.model, models[key]))
        for key, case in zip(keys, cases, strict=True)
    ]


def _simpler(model: str, available: set[str]) -> tuple[str, ...]:
    before = BY_RICHNESS[: BY_RICHNESS.index(model)] if model in BY_RICHNESS else ()
    return tuple(other for other in before if other in available)


def _up_to_timetable(case: Case) -> str:
    """Equal for cases that differ in nothing but the model by the time they come to the timetable."""
    ignored: dict[str, Any] = {**dict.fromkeys(READ_LATER, True), "timetable": {"model"}}
    if not case.plans_lines:
        ignored["lines"] = {"model"}
    settings = case.settings.model_dump(mode="json", exclude=ignored)
    return hash_json([case.chain.artifacts, settings, case.settings.default_mode])
