"""timetable"""

from transitplan.models.timetable.stage import READS, SECTIONS, solve, warm_up

__all__ = ["READS", "SECTIONS", "solve", "warm_up"]
