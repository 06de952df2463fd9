"""What a case starts from: a scenario, and those results of an earlier run that still stand."""

from dataclasses import dataclass, replace
from typing import Any

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.strategies import BUILT_IN, with_todays_lines
from transitplan.schemas.store.chain import STAGE_NAMES, Chain
from transitplan.schemas.validation.validate import hold_to_expectations
from transitplan.tasks.running.stages import STAGES


@dataclass(frozen=True)
class Source:
    scenario: Scenario
    chain: Chain
    case_name: str | None = None
    """Of the earlier run's case that this is."""
    fixed_stages: tuple[str, ...] = ()
    """Handed over or edited, so a built-in strategy does not plan them again."""
    was_offered: bool = False
    """Whether the means in its settings were filled in by a comparison, and not by the user."""

    def continued_at(self, stage: str | None) -> "Source":
        """What comes before a stage, or else the fixed stages: the others are reused if they still apply."""
        stage = stage or next(
            (name for name in self.chain.artifacts if name in STAGES and name not in self.fixed_stages), None
        )
        chain = self.chain.before(stage) if stage else self.chain
        return replace(
            self, chain=chain, fixed_stages=tuple(s for s in self.fixed_stages if s in chain.artifacts)
        )

    def strategies(self, settings: Settings) -> dict[str, dict[str, Any]]:
        """Every strategy on offer, as its changes to the settings."""
        todays = {} if "lines" in self.fixed_stages else with_todays_lines(self.scenario.tables)
        fixed = tuple(f"{stage}." for stage in self.fixed_stages)
        built_in = {
            name: {key: value for key, value in changes.items() if not key.startswith(fixed)}
            for name, changes in (todays | BUILT_IN).items()
        }
        return built_in | settings.strategies

    def chain_for(self, settings: Settings) -> Chain:
        """The artifacts before the first stage whose settings changed, held to the team's expectations."""
        chain, warnings = self.chain, {}
        for stage in STAGES.values():
            has_reached = chain.before(stage.name).artifacts != chain.artifacts
            if has_reached and (changed := stage.changed_decisions(self.scenario.settings, settings)):
                remedy = "Start from the unedited run, and give the change together with --edited."
                chain = _cut(chain, stage.name, f"changing `{changed[0]}`", remedy)
                break
        for name, artifact_id in list(chain.artifacts.items())[1:]:
            tables = chain.store.tables(artifact_id, {rule.table for rule in settings.expectations})
            warnings[name] = hold_to_expectations(tables, settings.expectations, {})
        return replace(chain, warnings=warnings)


def without_gaps(chain: Chain) -> Chain:
    """A single-stage command may have left stages out; what came after the first of those is redone."""
    if missing := [stage for stage in STAGE_NAMES if stage not in chain.artifacts]:
        remedy = "Continue with the single-stage commands, such as `transitplan assign`."
        return _cut(chain, missing[0], f"running `{missing[0]}`, which the input lacks,", remedy)
    return chain


def _cut(chain: Chain, stage: str, cause: str, remedy: str) -> Chain:
    kept = chain.before(stage)
    for name, manifest in chain.manifests().items():
        if manifest.edited and name not in kept.artifacts:
            raise InputError(Fault(f"{cause} would discard the edited result of `{name}`", remedy))
    return kept
