"""One strategy's results in memory: what the report and the exports are made from."""

from collections.abc import Mapping
from dataclasses import dataclass

from transitplan.schemas.manifest import Manifest
from transitplan.schemas.result import Tables
from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings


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
