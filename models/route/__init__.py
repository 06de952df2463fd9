"""Passenger routing: the event-activity network of a line plan, and the judge of its timetables."""

from transitplan.models.route.stage import ALIKE, READS, SECTIONS, solve

__all__ = ["ALIKE", "READS", "SECTIONS", "solve"]
