"""Why there is no plan, in a planner's words."""

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.problem import Problem
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import InfeasibleError

MOST_NAMED = 8
MORE_CAPACITY = (
    "Raise vehicle.capacity, lines.max_frequency or the links' max_trips_per_hour, or lower demand.scale."
)
MORE_LINES = (
    "Mark a terminal beyond them, add lines to the pool, or relax lines.forbid, the limits on generated "
    "lines or the links' max_trips_per_hour."
)
LESS_COVER = "Raise lines.cover_km, or set it to null to let stops lose their service, or relax lines.forbid."


def require_capacity(problem: Problem, deadline: Deadline) -> None:
    """Refuse at once what no choice of lines can carry."""
    _require_served(problem)
    most_trips = np.minimum(problem.pool.passes.sum(axis=1) * problem.frequencies[-1], problem.max_trips)
    if (lacking := problem.min_trips - most_trips).max(initial=0) > 0:
        links = name_links(problem, lacking, "trips")
        raise InfeasibleError(f"The minimum service cannot be run on {links}. {MORE_LINES}")
    places = _most_places(problem)
    loads = problem.loads_to_cover
    if problem.rules.model != "cost":
        loads = unavoidable_loads(problem, deadline.within(deadline.remaining / 4), above=places)
    if (lacking := loads - places).max(initial=0) > TOLERANCE:
        links = name_links(problem, lacking, "places")
        raise InfeasibleError(f"Even the most service cannot carry the demand on {links}. {MORE_CAPACITY}")
    if problem.rules.model != "cost" and problem.max_rides == 1 and not problem.has_walks:
        _require_direct_places(problem)


def _require_served(problem: Problem) -> None:
    (origin, destination, passengers), lost = problem.demand, np.isinf(problem.paths.minutes)
    if lost.any():
        paths = problem.finder.quickest(origin[lost], destination[lost], np.ones_like(problem.servable))
        unserved = passengers[lost] @ paths.links * ~problem.servable
        raise InfeasibleError(f"No line can serve {name_links(problem, unserved, 'places')}. {MORE_LINES}")
    if len(unmet := problem.covers.unmet(np.ones(len(problem.pool), np.int64))):
        raise InfeasibleError(f"No line can run near {name_stops(problem, unmet)}. {LESS_COVER}")


def _require_direct_places(problem: Problem) -> None:
    rides, passengers = problem.rides, problem.demand.passengers
    places = np.repeat(problem.pool.capacity * problem.frequencies[-1], np.diff(rides.start))
    stranded = (passengers - np.bincount(rides.pair, places, len(passengers))).clip(0)
    if stranded.max(initial=0) > TOLERANCE:
        raise InfeasibleError(f"Even with every line running, {name_stranded(problem, stranded)}")


def unavoidable_loads(problem: Problem, deadline: Deadline, above: Floats | float = 0) -> Floats:
    """Those who have no way round a link within their detour limit, for as many links as time allows."""
    if problem.on_corridor:
        return problem.loads
    loads, (origin, destination, passengers) = np.zeros(len(problem.loads)), problem.demand
    for link in np.argsort(above - problem.loads)[: np.count_nonzero(problem.loads > above)]:
        if deadline():
            break
        others = problem.servable & (np.arange(len(loads)) != link)
        around = problem.finder.diverted(problem.paths, origin, destination, others)
        loads[link] = passengers @ (around.minutes > problem.longest_minutes)
    return loads


def name_links(problem: Problem, lacking: Floats, unit: str) -> str:
    """The links that lack most, each with its shortfall."""
    table, count = problem.network.table, int(np.count_nonzero(lacking > TOLERANCE))
    names = [
        f"{table['from_stop'][link]} to {table['to_stop'][link]} ({np.ceil(lacking[link]):,.0f} {unit} short)"
        for link in np.argsort(-lacking, kind="stable")[: min(count, MOST_NAMED)]
    ]
    others = f" and {count - MOST_NAMED} more" if count > MOST_NAMED else ""
    return f"the link{'s' * (count > 1)} {', '.join(names)}{others}"


def name_stops(problem: Problem, unmet: Ints) -> str:
    names = ", ".join(problem.covers.stop_ids[need] for need in unmet[:MOST_NAMED])
    others = " and others" if len(unmet) > MOST_NAMED else ""
    return f"the stop{'s' * (len(unmet) > 1)} {names}{others}, which today's lines serve"


def name_stranded(problem: Problem, stranded: Floats) -> str:
    network, pair = problem.network, stranded.argmax()
    origin = network.stop_ids[problem.demand.origin[pair]]
    destination = network.stop_ids[np.argmax(network.arrival == problem.demand.destination[pair])]
    loads = stranded @ problem.paths.links
    return (
        f"{np.ceil(stranded.sum()):,.0f} passengers, most of all from {origin} to {destination}, find no "
        f"{'direct ' * (problem.max_rides == 1)}journey with room on {name_links(problem, loads, 'places')}. "
        "Allow more transfers (lines.model, lines.max_transfers), longer detours or more lines, or raise "
        "vehicle.capacity or lines.max_frequency."
    )


def _most_places(problem: Problem) -> Floats:
    pool, largest = problem.pool, np.zeros(len(problem.loads) + 1)
    np.maximum.at(largest, pool.calls.link, pool.capacity[pool.calls.line])
    offered = pool.places(np.full(len(pool), problem.frequencies[-1]))
    return np.minimum(offered, np.maximum(largest[:-1], TOLERANCE) * problem.max_trips)
