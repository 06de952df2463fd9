"""Metro short-turning and stop-skipping."""

from transitplan.models.short_turn.given import score
from transitplan.models.short_turn.stage import has_work, solve, warm_up

READS = (
    *("stops", "links", "demand", "patterns", "pattern_stops"),
    *("clock", "events", "activities", "timetable", "activity_loads"),
)
SECTIONS = (
    "period_minutes",
    "demand",
    "vehicle",
    "short_turn",
    "search",
    "route.dwell_minutes",
    "route.min_turnaround_minutes",
    "route.transfer_penalty_minutes",
)

__all__ = ["READS", "SECTIONS", "has_work", "score", "solve", "warm_up"]
