"""Strategies: named overrides of the settings."""

from typing import Any

BUILT_IN: dict[str, dict[str, Any]] = {
    "sequential": {"lines.model": "cost", "timetable.model": "pesp"},
    "iterated": {"lines.model": "cost", "timetable.model": "iterated"},
    "timepass": {"lines.model": "cost", "timetable.model": "timepass"},
    "integrated": {"lines.model": "transfers", "timetable.model": "timepass"},
}

# Offered where the scenario gives lines.
EXISTING = "existing"
EXISTING_CHANGES = {"lines.replan": False, "timetable.model": "pesp"}
