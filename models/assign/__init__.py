"""Equilibrium assignment: where passengers go when they choose strategies and crowding costs them."""

from transitplan.models.assign.stage import READS, SECTIONS, solve, warm_up

__all__ = ["READS", "SECTIONS", "solve", "warm_up"]
