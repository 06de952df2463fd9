"""Periodic timetabling: a time in the period for every event."""

from transitplan.models.timetable.stage import READS, SECTIONS, solve
from transitplan.models.timetable.warm_up import warm_up, warm_up_for

__all__ = ["READS", "SECTIONS", "solve", "warm_up", "warm_up_for"]
