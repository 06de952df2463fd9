"""Network design: which stops and links to build within a budget."""

from transitplan.models.design.inputs.candidates import has_work
from transitplan.models.design.inputs.faults import input_faults
from transitplan.models.design.stage import READS, SECTIONS, solve, warm_up

__all__ = ["READS", "SECTIONS", "has_work", "input_faults", "solve", "warm_up"]
