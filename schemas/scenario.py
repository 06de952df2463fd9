"""A scenario as it was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


@dataclass(frozen=True)
class Scenario:
    """Each table's index holds its row numbers in the file that `files` names, so faults can point there."""

    tables: Tables
    settings: Settings
    files: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
