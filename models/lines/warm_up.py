"""Compiling the kernels before the clock starts."""

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.cover.loads import cover_rows
from transitplan.models.lines.cover.search import CoverSearch
from transitplan.models.lines.problem import read_problem
from transitplan.models.lines.routed.router import Router
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import DEMAND, LINKS, STOPS


def warm_up() -> None:
    tables = {
        "stops": STOPS.frame({"stop_id": ["A", "B"]}),
        "links": LINKS.frame([{"from_stop": "A", "to_stop": "B", "minutes": 1}]),
        "demand": DEMAND.frame([{"origin": "A", "destination": "B", "passengers": 1}]),
    }
    problem = read_problem(tables, Settings())
    CoverSearch(problem).cool(cover_rows(problem, problem.loads), problem.least_trips, 1, Deadline())
    Router(problem).route(problem.least_trips)
