"""Vehicles: the fewest that can run given trips, and which of them runs which."""

from transitplan.models.blocks.count import COUNT_READS, COUNT_SECTIONS, Fleet, count_vehicles
from transitplan.models.blocks.stage import READS, SECTIONS, check_inputs, solve
from transitplan.models.blocks.succession import trips_in_turn

__all__ = [
    "COUNT_READS",
    "COUNT_SECTIONS",
    "READS",
    "SECTIONS",
    "Fleet",
    "check_inputs",
    "count_vehicles",
    "solve",
    "trips_in_turn",
]
