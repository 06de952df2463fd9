"""Metro short-turning and stop-skipping."""

from transitplan.models.score import READS as SCORE_READS
from transitplan.models.score import SECTIONS as SCORE_SECTIONS
from transitplan.models.short_turn.given import score
from transitplan.models.short_turn.stage import has_work, solve
from transitplan.models.short_turn.warm_up import warm_up, warm_up_for

READS = (*SCORE_READS, "clock", "events", "activities", "timetable", "activity_loads", "trips", "trip_stops")
SECTIONS = (
    *SCORE_SECTIONS,
    "short_turn",
    "search",
    "route.dwell_minutes",
    "timetable.model",
    "lines.max_vehicles",
)

__all__ = ["READS", "SECTIONS", "has_work", "score", "solve", "warm_up", "warm_up_for"]
