"""Strategies: named overrides of the settings."""

from collections.abc import Collection
from typing import Any

from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override

EXISTING, RETIMED, SEQUENTIAL = "existing", "retimed", "sequential"

BUILT_IN: dict[str, dict[str, Any]] = {
    SEQUENTIAL: {"lines.model": "cost", "timetable.model": "pesp"},
    "iterated": {"lines.model": "cost", "timetable.model": "iterated"},
    "timepass": {"lines.model": "cost", "timetable.model": "timepass"},
    "transfers": {"lines.model": "transfers", "timetable.model": "timepass"},
    "integrated": {"lines.model": "travel_time", "timetable.model": "score"},
}


def with_todays_lines(tables: Collection[str]) -> dict[str, dict[str, Any]]:
    """The further strategies of a scenario with these tables."""
    if "lines" not in tables:
        return {}
    return {
        EXISTING: {"lines.replan": False, "timetable.model": "today" if "today_trips" in tables else "pesp"},
        RETIMED: {"lines.replan": False, "timetable.model": "score"},
    }


def built_in_name(settings: Settings) -> str | None:
    """The built-in strategy that these settings amount to."""
    return next((name for name, made in BUILT_IN.items() if override(settings, made, name) == settings), None)
