"""`lines.model=routes`: a given number of routes for the least journey time, without waiting or capacity."""

from transitplan.models.lines.routes.stage import solve, warm_up

__all__ = ["solve", "warm_up"]
