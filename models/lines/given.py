"""Lines that the scenario gives: priced, loaded and handed on as they are."""

import numpy as np

from transitplan.models.lines.demand import read_demand
from transitplan.models.lines.network import TOLERANCE, Network, read_network
from transitplan.models.lines.output import load_table
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.lines import Pool
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import line_patterns


def cost(tables: Tables, settings: Settings) -> float:
    """Of the `lines` and `line_stops`, whoever planned them."""
    pool, trips = _service(tables, read_network(tables, settings), settings)
    return pool.cost(trips)


def hand_on(tables: Tables, settings: Settings) -> Result:
    network = read_network(tables, settings)
    pool, trips = _service(tables, network, settings)
    places = pool.places(trips)
    loads = read_demand(tables, network, settings).loads(network, places > 0)
    notes = ["The scenario gives the lines. Set lines.replan to plan new ones."]
    if overloaded := np.count_nonzero(loads > places + TOLERANCE):
        notes.append(
            f"With everybody on a shortest path, {overloaded} of {np.count_nonzero(places)} links "
            "would carry more passengers than they have places."
        )
    lines = tables["lines"].assign(capacity=pool.capacity, mode=[line.mode for line in pool.lines])
    given = {"lines": lines.astype({"mode": "str"}), "line_stops": tables["line_stops"]}
    written = given | line_patterns(tables, settings) | {"planned_loads": load_table(network, loads, places)}
    return Result(Status.SKIPPED, written, figures=service_figures(pool, trips), notes=tuple(notes))


def service_figures(pool: Pool, trips: Floats) -> dict[str, float]:
    return {"cost": pool.cost(trips), "lines": int(np.count_nonzero(trips)), "vehicles": pool.vehicles(trips)}


def _service(tables: Tables, network: Network, settings: Settings) -> tuple[Pool, Floats]:
    trips = tables["lines"]["trips_per_hour"].to_numpy() * settings.period_minutes / 60
    return Pool(Catalogue(tables, network, settings).given(), network, settings), trips
