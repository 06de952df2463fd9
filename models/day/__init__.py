"""A whole service day: its periods, what each may spend, and their timetables joined into one."""

from transitplan.models.day.overrides import busiest, check, has_periods, others
from transitplan.models.day.stage import READS, SECTIONS, join
from transitplan.models.score import warm_up

__all__ = ["READS", "SECTIONS", "busiest", "check", "has_periods", "join", "others", "warm_up"]
