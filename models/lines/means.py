"""The vehicles and hours that a plan has to work with."""

from typing import NamedTuple

from transitplan.models.lines import measures
from transitplan.models.score import supply_figures
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.trips import todays_trips


class Means(NamedTuple):
    vehicles: int
    hours: float  # in service, in a planning period


def today_means(tables: Tables, settings: Settings) -> Means | None:
    """Of the scenario's own service. That says nothing of a network to which `design` has added lines."""
    if len(tables.get("alignments", ())):
        return None
    if "today_trips" in tables:
        figures = supply_figures({**tables, **todays_trips(tables)}, settings)
        return Means(int(figures["vehicles"]), figures["vehicle_hours"]) if figures["vehicles"] else None
    if len(tables.get("lines", ())):
        return Means(measures.vehicles(tables, settings), measures.hours(tables, settings))
    return None
