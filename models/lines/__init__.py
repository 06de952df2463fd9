"""Line planning: which lines run, and how often."""

from transitplan.models.lines.measures import cost
from transitplan.models.lines.stage import READS, SECTIONS, START_READS, has_work, solve, warm_up, warm_up_for

__all__ = ["READS", "SECTIONS", "START_READS", "cost", "has_work", "solve", "warm_up", "warm_up_for"]
