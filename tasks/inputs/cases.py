"""From a request to its cases, with everything checked that can be checked before a search."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

from transitplan.formats.handback import stage_of_edit
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.request import Case, Request
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.settings.strategies import EXISTING, built_in_name
from transitplan.tasks.edits import apply_edit
from transitplan.tasks.inputs.intake import Intake, check_fit
from transitplan.tasks.inputs.source import Source, without_gaps
from transitplan.tasks.outputs.readable_files import require_writable
from transitplan.tasks.running.local_run import require_network

MOST_SWEEP_CASES = 1000


def stage_case(request: Request, strategy: str | None, stage: str) -> Case:
    """The case for a single-stage command, with what the input has of the earlier stages."""
    return _case(_intake(request, stage), request, strategy, redo=stage)


def run_cases(request: Request, strategy: str | None) -> list[Case]:
    return [_case(_intake(request, "run"), request, strategy)]


def compare_cases(request: Request, strategies: Sequence[str] | None) -> list[Case]:
    intake = _intake(request, "compare")
    names = dict.fromkeys(strategies or _default_strategies(intake, request))
    return [_case(intake, request, name, strategy_wins=True) for name in names]


def sweep_cases(request: Request, vary: Mapping[str, Sequence[Any]], strategy: str | None) -> list[Case]:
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
        resolved = case.settings.model_dump(mode="json")
        cases[name] = replace(
            case,
            name=name,
            varied={key: reduce(dict.__getitem__, key.split("."), resolved) for key in varied},
        )
    return list(cases.values())


def _intake(request: Request, command: str) -> Intake:
    require_writable(request, command)
    return Intake(request)


def _default_strategies(intake: Intake, request: Request) -> list[str]:
    source = intake.source(EXISTING).continued_at(None)
    settings = override(source.scenario.settings, request.settings, "--set")
    # Unless the given lines are replanned, every strategy runs the existing service.
    beside_existing = settings.lines.replan or source.case_name == EXISTING
    return [name for name in source.strategies(settings) if name != EXISTING or beside_existing]


def _case(
    intake: Intake,
    request: Request,
    strategy: str | None,
    *,
    strategy_wins: bool = False,
    varied: Mapping[str, Any] | None = None,
    redo: str | None = None,
) -> Case:
    first_new = stage_of_edit(request.edited) if request.edited else redo
    source = intake.source(strategy).continued_at(first_new)
    settings = override(_settings(source, request, strategy, strategy_wins), varied or {}, "--vary")
    warnings = check_fit(source.scenario, settings)
    chain = source.chain_for(settings)
    name = strategy or built_in_name(settings) or "custom"
    case = Case(name, settings, replace(chain, warnings=warnings + chain.warnings))
    if request.edited:
        case = apply_edit(case, request.edited)
    if redo:
        return case
    require_network(case.chain)
    return replace(case, chain=without_gaps(case.chain))


def _settings(source: Source, request: Request, strategy: str | None, strategy_wins: bool) -> Settings:
    """Side by side, each strategy must be what its name says. On its own, `--set` may refine it."""
    settings = override(source.scenario.settings, request.settings, "--set")
    offered = source.strategies(settings)
    if strategy is None or (strategy == source.case_name and strategy not in offered):
        return settings
    if strategy not in offered:
        remedy = f"{did_you_mean(strategy, offered)}Choose from: {', '.join(offered)}."
        raise InputError(Fault(f"unknown strategy {strategy!r}", remedy))
    settings = override(settings, offered[strategy], f"strategy {strategy}")
    return (
        settings if strategy_wins or strategy == EXISTING else override(settings, request.settings, "--set")
    )
