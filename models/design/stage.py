"""The stage: anneal, bound, verify."""

import math

from transitplan.models.design.anneal import Found, appraise
from transitplan.models.design.candidates import has_candidates, survey
from transitplan.models.design.encode import encode
from transitplan.models.design.exact import best_value
from transitplan.models.design.faults import check
from transitplan.models.design.feasibility import affordable_plan, cheapest_lines
from transitplan.models.design.outputs import notes, result_tables
from transitplan.models.design.problem import Problem
from transitplan.models.design.search import search
from transitplan.models.design.verify import verify
from transitplan.models.stop import Stop
from transitplan.schemas.errors import CheckFailedError, InputError
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import DEMAND, LINKS, STOPS

READS = ("stops", "links", "demand", "lines", "line_stops")
SECTIONS = ("demand", "vehicle", "design", "route", "search")

SEARCH_SHARE = 0.75
PROOF_SHARE = 0.9  # of what is left; verifying needs the rest
PROVEN_GAP = 1e-6


def solve(tables: Tables, settings: Settings, stop: Stop) -> Result:
    if not has_candidates(tables):
        return Result(Status.SKIPPED, notes=("The network exists: no stop or link has a build_cost.",))
    if faults := check(tables, settings):
        raise InputError(*faults)
    site = survey(tables, settings)
    stop_ids = list(site.stops.index)
    best, bound = _optimise(encode(site, settings), stop_ids, settings, stop)
    paths = ([stop_ids[index] for index in path] for path in best.plan)
    alignments = dict(zip(settings.design.line_ends, paths, strict=True))
    outcome = verify(site, alignments, settings)
    value = outcome.captured_passengers if settings.design.objective == "trips" else outcome.population
    if (
        not math.isclose(value, best.value, rel_tol=PROVEN_GAP)
        or value > bound * (1 + PROVEN_GAP) + PROVEN_GAP
    ):
        raise CheckFailedError(f"The design scores {value}; its search found {best.value}, at most {bound}.")
    proven = bound <= value * (1 + PROVEN_GAP) + PROVEN_GAP
    bound = value if proven else bound
    stop.report(value, bound)
    return Result(
        status=Status.OPTIMAL if proven else Status.FEASIBLE,
        tables=result_tables(tables, site, alignments, outcome),
        objective=value,
        bound=bound,
        gap=relative_gap(value, bound),
        figures={
            name: getattr(outcome, name) for name in ("population", "captured_passengers", "build_cost")
        },
        notes=tuple(notes(tables, site, settings)),
    )


def warm_up() -> None:
    """Compiles the search. It is needed only where `has_candidates`."""
    stops = STOPS.frame({"stop_id": ["a", "b"], "x": [0, 1], "y": [0, 0]})
    tables, settings = {"stops": stops, "links": LINKS.frame(), "demand": DEMAND.frame()}, Settings()
    appraise(encode(survey(tables, settings), settings), [[0, 1]])


def _optimise(problem: Problem, stop_ids: list[str], settings: Settings, stop: Stop) -> tuple[Found, float]:
    start = cheapest_lines(problem, settings)
    best = search(problem, start, settings.search, stop.within(SEARCH_SHARE * stop.remaining))
    if best.value == -math.inf:
        start = affordable_plan(problem, stop_ids, settings, stop)
        best = search(problem, start, settings.search, stop.within(SEARCH_SHARE * stop.remaining))
    bound, plan = best_value(problem, best.plan, settings.search, stop.within(PROOF_SHARE * stop.remaining))
    if plan and (found := appraise(problem, plan)).rank > best.rank:
        best = found
    return best, bound
