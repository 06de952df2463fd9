"""Line planning: which lines run, and how often."""

from transitplan.models.lines.given import cost
from transitplan.models.lines.stage import has_work, solve
from transitplan.models.lines.warm_up import warm_up

READS = ("stops", "links", "demand", "lines", "line_stops", "pool", "pool_stops", "given_loads", "alignments")
SECTIONS = (
    *("period_minutes", "demand", "vehicle", "lines", "search"),
    *("route.dwell_minutes", "route.min_turnaround_minutes", "route.transfer_penalty_minutes"),
)

__all__ = ["READS", "SECTIONS", "cost", "has_work", "solve", "warm_up"]
