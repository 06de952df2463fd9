"""Strategies: named overrides of the settings."""

from typing import Any

from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override

BUILT_IN: dict[str, dict[str, Any]] = {
    "sequential": {"lines.model": "cost", "timetable.model": "pesp"},
    "iterated": {"lines.model": "cost", "timetable.model": "iterated"},
    "timepass": {"lines.model": "cost", "timetable.model": "timepass"},
    "integrated": {"lines.model": "transfers", "timetable.model": "timepass"},
}

# Offered where the scenario gives lines.
EXISTING = "existing"
EXISTING_CHANGES = {"lines.replan": False, "timetable.model": "pesp"}


def built_in_name(settings: Settings) -> str | None:
    """The built-in strategy that these settings amount to."""
    return next((name for name, made in BUILT_IN.items() if override(settings, made, name) == settings), None)
