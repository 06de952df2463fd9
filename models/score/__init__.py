"""The score of a day's trips: what they mean for passengers, and what they take to run."""

from transitplan.models.score.journeys import best_journeys, warm_up
from transitplan.models.score.limits import passed_limits
from transitplan.models.score.service import (
    READS,
    SECTIONS,
    score_service,
    score_timetable,
    score_today,
    supply_figures,
)
from transitplan.schemas.views.journeys import journey_figures

__all__ = [
    "READS",
    "SECTIONS",
    "best_journeys",
    "journey_figures",
    "passed_limits",
    "score_service",
    "score_timetable",
    "score_today",
    "supply_figures",
    "warm_up",
]
