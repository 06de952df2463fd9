"""The tasks: each reads artifacts, calls a model and writes an artifact.

The names in `__all__` are public, for wiring a strategy of your own.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from transitplan.tasks.pipeline import (
        adjusted,
        assign_passengers,
        design_network,
        plan_lines,
        plan_short_turns,
        plan_timetable,
        route_passengers,
    )

__all__ = [
    "adjusted",
    "assign_passengers",
    "design_network",
    "plan_lines",
    "plan_short_turns",
    "plan_timetable",
    "route_passengers",
]


def __getattr__(name: str) -> Any:
    """Imported on first use, because the single-stage commands do without Prefect."""
    if name in __all__:
        return getattr(importlib.import_module("transitplan.tasks.pipeline"), name)
    raise AttributeError(f"module 'transitplan.tasks' has no attribute {name!r}")
