"""The `lines` stage: from tables to a checked plan."""

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines import from_pool
from transitplan.models.lines.given import hand_on
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.settings import Settings


def has_work(tables: Tables, settings: Settings) -> bool:
    return "lines" not in tables or settings.lines.replan


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    if not has_work(tables, settings):
        return hand_on(tables, settings)
    return from_pool.solve(tables, settings, deadline)
