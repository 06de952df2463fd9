"""From a request to its cases, with everything checked that can be checked before a search."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from transitplan.schemas.chain import STAGE_NAMES, Chain
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.request import Case, Request
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.settings.strategies import BUILT_IN, EXISTING, EXISTING_CHANGES
from transitplan.schemas.validation import hold_to_expectations
from transitplan.tasks.edits import apply_edit
from transitplan.tasks.local_run import require_network
from transitplan.tasks.sources import Source, check_fit, take_in
from transitplan.tasks.stages import STAGES

MOST_SWEEP_CASES = 1000


def one_case(request: Request, strategy: str | None) -> Case:
    """Without a strategy, the settings stay as they are."""
    return _case(_source(request, strategy), request, strategy)


def run_cases(request: Request, strategy: str | None) -> list[Case]:
    return _for_all_stages([one_case(request, strategy)])


def compare_cases(request: Request, strategies: Sequence[str] | None) -> list[Case]:
    source = _source(request, None)
    names = dict.fromkeys(strategies or _default_strategies(source, request))
    return _for_all_stages([_case(source, request, name) for name in names])


def sweep_cases(request: Request, vary: Mapping[str, Sequence[Any]], strategy: str | None) -> list[Case]:
    """A case for each combination of the varied values."""
    combinations = list(itertools.islice(itertools.product(*vary.values()), MOST_SWEEP_CASES + 1))
    if not vary or not 0 < len(combinations) <= MOST_SWEEP_CASES:
        problem = f"a sweep needs 1 to {MOST_SWEEP_CASES:,} cases"
        raise InputError(Fault(problem, "Give KEY=V1,V2 for each setting to vary.", "--vary"))
    source, cases = _source(request, strategy), {}
    for values in combinations:
        varied = dict(zip(vary, values, strict=True))
        name = ", ".join(f"{key}={value}" for key, value in varied.items())
        cases[name] = replace(_case(source, request, strategy, varied), name=name)
    return _for_all_stages(list(cases.values()))


def _strategies_of(source: Source, settings: Settings) -> dict[str, dict[str, Any]]:
    """Every strategy on offer, as its changes to the settings."""
    runs_today = "lines" in source.scenario.tables and "lines" not in source.fixed_stages
    existing = {EXISTING: EXISTING_CHANGES} if runs_today else {}
    fixed = tuple(f"{stage}." for stage in source.fixed_stages)
    built_in = {
        name: {key: value for key, value in changes.items() if not key.startswith(fixed)}
        for name, changes in (existing | BUILT_IN).items()
    }
    return built_in | settings.strategies


def _default_strategies(source: Source, request: Request) -> list[str]:
    settings = override(source.scenario.settings, request.settings, "--set")
    # Unless the given lines are replanned, every strategy runs the existing service.
    return [name for name in _strategies_of(source, settings) if name != EXISTING or settings.lines.replan]


def _source(request: Request, strategy: str | None) -> Source:
    source = take_in(request, strategy)
    if request.edited is None:
        return source
    case = apply_edit(_case(source, request, strategy), request.edited)
    scenario = replace(source.scenario, settings=case.settings)
    return Source(scenario, replace(case.chain, warnings=()), tuple(case.chain.artifacts)[1:])


def _case(
    source: Source, request: Request, strategy: str | None, varied: dict[str, Any] | None = None
) -> Case:
    settings = override(source.scenario.settings, request.settings, "--set")
    offered = _strategies_of(source, settings)
    if strategy is not None:
        if strategy not in offered:
            remedy = f"{did_you_mean(strategy, offered)}Choose from: {', '.join(offered)}."
            raise InputError(Fault(f"unknown strategy {strategy!r}", remedy))
        settings = override(settings, offered[strategy], f"strategy {strategy}")
        settings = override(settings, request.settings, "--set")
    settings = override(settings, varied or {}, "--vary")
    warnings = check_fit(source.scenario, settings)
    chain = _still_valid(source.chain, source.scenario.settings, settings)
    for artifact_id in list(chain.artifacts.values())[1:]:
        tables = chain.store.tables(artifact_id, {rule.table for rule in settings.expectations})
        warnings += hold_to_expectations(tables, settings.expectations, {})
    return Case(strategy or _name_for(settings), settings, replace(chain, warnings=warnings), varied or {})


def _name_for(settings: Settings) -> str:
    return next(
        (name for name, made in BUILT_IN.items() if override(settings, made, name) == settings), "custom"
    )


def _still_valid(chain: Chain, received: Settings, wanted: Settings) -> Chain:
    """The received artifacts up to the first stage whose settings have changed."""
    for stage in STAGES.values():
        before, after = stage.decisions(received), stage.decisions(wanted)
        if changed := [key for key in before if before[key] != after[key]]:
            kept = chain.before(stage.name)
            for name, manifest in chain.manifests().items():
                if manifest.edited and name not in kept.artifacts:
                    problem = (
                        f"changing the settings of `{changed[0]}` would discard the edited result of `{name}`"
                    )
                    remedy = "Start from the unedited run, and give the change together with --edited."
                    raise InputError(Fault(problem, remedy))
            return kept
    return chain


def _for_all_stages(cases: list[Case]) -> list[Case]:
    """A single-stage command may have left stages out; what came after the first of those is redone."""
    require_network(cases[0].chain)

    def without_gaps(case: Case) -> Case:
        missing = [stage for stage in STAGE_NAMES if stage not in case.chain.artifacts]
        return replace(case, chain=case.chain.before(missing[0])) if missing else case

    return [without_gaps(case) for case in cases]
