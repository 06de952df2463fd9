"""Vehicles: the fewest that can run given trips, and which of them runs which."""

from transitplan.models.blocks.count import COUNT_READS, COUNT_SECTIONS, Fleet, count_vehicles

__all__ = ["COUNT_READS", "COUNT_SECTIONS", "Fleet", "count_vehicles"]
