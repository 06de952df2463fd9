"""Line planning: which lines run, and how often."""

from transitplan.models.lines.given import cost
from transitplan.models.lines.stage import solve

READS = ("stops", "links", "demand", "lines", "line_stops", "pool", "pool_stops", "given_loads", "alignments")
SECTIONS = ("period_minutes", "demand", "vehicle", "lines", "route", "short_turn", "search")

__all__ = ["READS", "SECTIONS", "cost", "solve"]
