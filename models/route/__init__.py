"""Passenger routing: the event-activity network of a line plan, and the judge of its timetables."""

from transitplan.models.route.stage import READS, SECTIONS, solve

__all__ = ["READS", "SECTIONS", "solve"]
