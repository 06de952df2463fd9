"""From tables to a checked set of routes."""

from dataclasses import replace

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.check import broken_rules, checked_bound
from transitplan.models.lines.given import hand_on
from transitplan.models.lines.network import TOLERANCE, Network, Path, read_network
from transitplan.models.lines.output import publish
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.lines import Pool
from transitplan.models.lines.pool.new_lines import with_local_vehicles
from transitplan.models.lines.problem import allowed_frequencies
from transitplan.models.lines.routes.bound import lower_bound, require_possible
from transitplan.models.lines.routes.check import check
from transitplan.models.lines.routes.problem import read_problem
from transitplan.models.lines.routes.search import Search
from transitplan.schemas.errors import InfeasibleError, OutOfTimeError
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings

# Kept for the check: these seconds, or this share of a short limit.
CHECK_SECONDS, CHECK_SHARE = 1, 0.15
NO_FREQUENCIES = "The model routes chooses no frequencies: every route has the lowest that is allowed."


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    network = read_network(tables, settings)
    problem = read_problem(tables, network, settings)
    require_possible(problem)
    bound, seconds = lower_bound(problem), deadline.remaining
    searching = deadline.within(seconds - min(CHECK_SECONDS, CHECK_SHARE * seconds))
    found = Search(problem, settings.search, bound).run(searching)
    if found is None:
        raise OutOfTimeError(
            "No routes that join all stops within the rules were found. Raise lines.count, "
            "lines.max_route_minutes or --time-limit, or widen lines.stops."
        )
    plan = _tables([tuple(problem.stops[route].tolist()) for route in found], tables, network, settings)
    service = hand_on({**tables, **plan}, settings)
    score = check({**tables, **service.tables}, network, settings)
    if faults := broken_rules(tables, plan, settings, service.figures["vehicles"]):
        raise InfeasibleError(
            f"The routes found break a rule that lines.model=routes cannot plan for: {'; '.join(faults)}. "
            "Lift that rule, or use lines.model=travel_time."
        )
    checked_bound(score.minutes, bound)
    proven = score.minutes <= bound + TOLERANCE
    bound, notes = score.minutes if proven else bound, [NO_FREQUENCIES]
    if problem.left_out:
        notes.append(
            f"The objective leaves out {problem.left_out:,.0f} passengers whom two-way links cannot carry."
        )
    deadline.report(score.minutes, bound)
    status, figures = Status.OPTIMAL if proven else Status.FEASIBLE, {**service.figures, **score._asdict()}
    gap = relative_gap(score.minutes, bound)
    return Result(status, service.tables, score.minutes, bound, gap, figures, tuple(notes))


def warm_up(tables: Tables, settings: Settings) -> None:
    """Compiles the kernels for the size of number that this scenario's minutes need."""
    problem = read_problem(tables, read_network(tables, settings), settings)
    Search(problem, settings.search, 0).compile()


def _tables(routes: list[Path], tables: Tables, network: Network, settings: Settings) -> Tables:
    catalogue = Catalogue(tables, network, settings)
    courses = sorted(min(stops, stops[::-1]) for stops in routes)
    lines = [replace(catalogue.line("R", stops), numbered=True) for stops in courses]
    pool = Pool(with_local_vehicles(lines, catalogue.given(), network), network, settings)
    trips = np.full(len(pool), allowed_frequencies(settings.lines)[0])
    return publish(tables, pool, trips, network, settings).tables
