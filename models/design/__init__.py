"""Network design: which stops and links to build within a budget."""

from transitplan.models.design.inputs.candidates import has_work
from transitplan.models.design.inputs.faults import check
from transitplan.models.design.stage import READS, SECTIONS, solve, warm_up

__all__ = ["READS", "SECTIONS", "check", "has_work", "solve", "warm_up"]
