"""Metro short-turning and stop-skipping."""

from transitplan.models.short_turn.given import score
from transitplan.models.short_turn.search import warm_up
from transitplan.models.short_turn.stage import solve

READS = (
    *("stops", "links", "demand", "patterns", "pattern_stops"),
    *("clock", "events", "activities", "timetable", "activity_loads"),
)
SECTIONS = ("period_minutes", "demand", "vehicle", "route", "short_turn", "search")

__all__ = ["READS", "SECTIONS", "score", "solve", "warm_up"]
