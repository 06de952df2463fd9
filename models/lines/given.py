"""Lines that the scenario gives: priced, loaded and handed on as they are."""

import numpy as np

from transitplan.models.lines.measures import Measures
from transitplan.models.lines.network import TOLERANCE, read_network
from transitplan.models.lines.output import load_table
from transitplan.models.lines.passengers.demand import read_demand
from transitplan.models.lines.passengers.paths import PathFinder
from transitplan.models.lines.passengers.walks import read_walks
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings


def hand_on(tables: Tables, settings: Settings) -> Result:
    network, rows = read_network(tables, settings), tables["lines"]
    measures = Measures(tables, settings, network)
    finder, places = PathFinder(network, read_walks(tables, network, settings)), measures.on_links("places")
    demand, paths = read_demand(tables, finder, places > 0, settings)
    loads = demand.passengers @ paths.links
    notes = ["The scenario gives the lines. Set lines.replan to plan new ones."]
    if overloaded := np.count_nonzero(loads > places + TOLERANCE):
        notes.append(
            f"With everybody on a shortest path, {overloaded} of {np.count_nonzero(places)} links "
            "would carry more passengers than they have places."
        )
    lines = rows.fillna({"capacity": settings.vehicle.capacity, "mode": settings.default_mode})
    given = {"lines": lines, "line_stops": tables["line_stops"]}
    written = given | measures.patterns | {"planned_loads": load_table(network, loads, places)}
    return Result(Status.SKIPPED, written, figures=measures.figures, notes=tuple(notes))
