"""One strategy's results in memory: what the report and the exports are made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from transitplan.schemas.result import Tables
from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.manifest import Manifest


@dataclass(frozen=True)
class Plan:
    name: str
    settings: Settings
    tables: Tables
    """The latest table of each name."""
    scenario_tables: Tables
    """The tables as the scenario gave them, candidates included."""
    manifests: Mapping[str, Manifest]
    """By stage, in order, starting with `scenario`."""
    score: Score
    warnings: tuple[str, ...] = ()
    """The scenario's own expectations that were not met."""
    varied: Mapping[str, Any] = field(default_factory=dict)
    """In a sweep: this case's value of each varied setting."""


@dataclass(frozen=True)
class Comparison:
    """All that a run folder holds."""

    title: str
    command: str
    """`run`, `compare`, `sweep` or a stage."""
    created: str
    plans: tuple[Plan, ...]
    failures: Mapping[str, str] = field(default_factory=dict)
    """Why each case without a plan has none."""
    changes: tuple[str, ...] = ()
    """Since the previous run in the same folder."""
