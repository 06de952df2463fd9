"""From a request to its cases, with everything checked that can be checked before a search."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.request import Case, Request, Strategy
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.settings.strategies import EXISTING, RETIMED, SEQUENTIAL, built_in_name
from transitplan.schemas.stages import SCENARIO
from transitplan.tasks.inputs.intake import Intake
from transitplan.tasks.inputs.means import NO_OFFER, at_equal_means, at_given_means
from transitplan.tasks.inputs.source import Source, without_gaps
from transitplan.tasks.outputs.readable_files import require_writable
from transitplan.tasks.running.local_run import require_network

MOST_SWEEP_CASES = 1000
# A sweep over these asks what each amount buys, so its plans spend it, and are shown beside today's service.
MEANS = {"fleet.vehicles", "fleet.hours"}
NO_LIMITS = {"fleet.vehicles": None, "fleet.hours": None, "lines.max_vehicles": None}


def stage_case(request: Request, strategy: str | None, stage: str) -> Case:
    """The case for a single-stage command, with what the input has of the earlier stages."""
    return _case(_intake(request, stage), request, strategy, redo=stage)


def run_cases(request: Request, strategy: str | Strategy | None) -> list[Case]:
    return [_case(_intake(request, "run"), request, strategy)]


def compare_cases(request: Request, strategies: Sequence[str | Strategy] | None) -> list[Case]:
    intake = _intake(request, "compare")
    chosen = dict.fromkeys(strategies or _default_strategies(intake, request))
    cases = [_case(intake, request, strategy, compared=True) for strategy in chosen]
    if len({case.name for case in cases}) < len(cases):
        raise InputError(Fault("two strategies have the same name", "Rename your function."))
    return at_equal_means(cases, lambda: _case(intake, request, SEQUENTIAL, compared=True))


def sweep_cases(
    request: Request, vary: Mapping[str, Sequence[Any]], strategy: str | Strategy | None
) -> list[Case]:
    """A case for each combination of the varied values."""
    combinations = list(itertools.islice(itertools.product(*vary.values()), MOST_SWEEP_CASES + 1))
    if not vary or not 0 < len(combinations) <= MOST_SWEEP_CASES:
        problem = f"a sweep needs 1 to {MOST_SWEEP_CASES:,} cases"
        raise InputError(Fault(problem, "Give KEY=V1,V2 for each setting to vary.", "--vary"))
    intake, cases = _intake(request, "sweep"), {}
    for values in combinations:
        varied = dict(zip(vary, values, strict=True))
        name = ", ".join(f"{key}={value}" for key, value in varied.items())
        case = _case(intake, request, strategy, varied=varied)
        case = at_given_means(case) if MEANS & set(vary) else case
        resolved = case.settings.model_dump(mode="json")
        cases[name] = replace(
            case,
            name=name,
            varied={key: reduce(dict.__getitem__, key.split("."), resolved) for key in varied},
        )
    if MEANS & set(vary) and EXISTING in _default_strategies(intake, request):
        cases[EXISTING] = _case(intake, request, EXISTING, compared=True)
    return list(cases.values())


def edited_stage(path: Path | None) -> str | None:
    if path is None:
        return None
    from transitplan.formats.handback import stage_of_edit  # It loads the library for Excel.

    return stage_of_edit(path)


def _intake(request: Request, command: str) -> Intake:
    require_writable(request, command)
    return Intake(request)


def _default_strategies(intake: Intake, request: Request) -> list[str]:
    source = intake.source(EXISTING).continued_at(None)
    settings = override(source.scenario.settings, request.settings, "--set")
    # Unless the given lines are replanned, every strategy runs them: `integrated` is then `retimed`,
    # and without today's trips `sequential` is `existing`.
    repeated = set() if settings.lines.replan or source.case_name == EXISTING else {EXISTING, RETIMED}
    if "today_trips" in source.scenario.tables:
        repeated.discard(EXISTING)
    return [
        name for name in source.strategies(settings) if name not in repeated or name in settings.strategies
    ]


def _case(
    intake: Intake,
    request: Request,
    strategy: str | Strategy | None,
    *,
    compared: bool = False,
    varied: Mapping[str, Any] | None = None,
    redo: str | None = None,
) -> Case:
    own, name = (strategy, None) if callable(strategy) else (None, strategy)
    first_new = edited_stage(request.edited) or redo
    source = intake.source(name).continued_at(first_new)
    settings = _base_settings(source, [*request.settings, *(varied or ())], compared)
    settings = override(_settings(source, settings, request, name, compared), varied or {}, "--vary")
    warnings = intake.check_fit(source.scenario, settings)
    chain = source.chain_for(settings)
    name = getattr(own, "__name__", "custom") if own else name or built_in_name(settings) or "custom"
    case = Case(name, settings, replace(chain, warnings={SCENARIO: warnings} | chain.warnings), strategy=own)
    if request.edited:
        from transitplan.tasks.edits import apply_edit  # It loads the models of several stages.

        case = apply_edit(case, request.edited)
    if redo:
        return case
    require_network(case.chain)
    return replace(case, chain=without_gaps(case.chain).keeping_all())


def _base_settings(source: Source, changed: Sequence[str], compared: bool) -> Settings:
    """The means that an earlier comparison worked out stay with its cases, until there are new ones."""
    has_new_means = compared or any(key.partition(".")[0] in ("fleet", "day") for key in changed)
    settings = source.scenario.settings
    return override(settings, NO_OFFER, "--set") if source.was_offered and has_new_means else settings


def _settings(
    source: Source, base: Settings, request: Request, strategy: str | None, compared: bool
) -> Settings:
    """Side by side, each strategy must be what its name says. On its own, `--set` may refine it."""
    settings = override(base, request.settings, "--set")
    offered = source.strategies(settings)
    if strategy is None or (strategy == source.case_name and strategy not in offered):
        return settings
    if strategy not in offered:
        remedy = f"{did_you_mean(strategy, offered)}Choose from: {', '.join(offered)}."
        raise InputError(Fault(f"unknown strategy {strategy!r}", remedy))
    settings = override(settings, offered[strategy], f"strategy {strategy}")
    if compared and strategy == EXISTING:
        return override(settings, NO_LIMITS | NO_OFFER, EXISTING)  # It is what the plans are held against.
    return (
        settings
        if compared or strategy in (EXISTING, RETIMED)
        else override(settings, request.settings, "--set")
    )
