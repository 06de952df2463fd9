"""Demand between stops, estimated from passenger counts at stops."""

from transitplan.models.demand.estimate import Estimate, estimate_demand

__all__ = ["Estimate", "estimate_demand"]
