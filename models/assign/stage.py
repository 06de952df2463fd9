"""The `assign` stage."""

import math
import time
from concurrent.futures import ThreadPoolExecutor

from transitplan.models.assign import summary
from transitplan.models.assign.check import check_assignment
from transitplan.models.assign.equilibrium.iteration import find_equilibrium, target_gap
from transitplan.models.assign.problem import build_problem
from transitplan.models.assign.tables import result_tables
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables import TABLES

READS = ("stops", "links", "demand", "patterns", "pattern_stops")
SECTIONS = ("period_minutes", "demand", "assignment", "search.time_limit_seconds", "search.threads")

# Writing and checking the tables takes about this many times as long as reading the input.
FINISHING_FACTOR = 4


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    if "patterns" not in tables or "demand" not in tables:
        return Result(Status.SKIPPED, notes=("There is nothing to assign without both lines and demand.",))
    started = time.monotonic()
    problem = build_problem(tables, settings)
    reserve = min(FINISHING_FACTOR * (time.monotonic() - started), deadline.remaining / 4)
    with ThreadPoolExecutor(settings.search.thread_count) as pool:
        equilibrium = find_equilibrium(problem, pool, deadline.within(deadline.remaining - reserve))
    best, target = equilibrium.best, target_gap(problem)
    gap = best.gap if math.isfinite(best.gap) else None
    results = result_tables(problem, equilibrium)
    check_assignment({**tables, **results}, settings, best.total_cost, gap, deadline)
    notes = summary.unreachable_notes(results["unreachable_pairs"])
    notes += summary.overload_notes(results["segment_loads"])
    if best.gap > target:
        notes.insert(0, summary.shortfall_note(equilibrium, target, settings.assignment.max_iterations))
    return Result(
        Status.OPTIMAL if best.gap <= target else Status.FEASIBLE,
        results,
        objective=best.total_cost,
        gap=gap,
        figures=summary.figures(results, equilibrium),
        notes=tuple(notes),
    )


def warm_up() -> None:
    """Two patterns that share a crowd between two stops run every kernel."""
    patterns = {"pattern_id": ["1", "2"], "line_id": "1", "direction": 0, "mode": "bus"}
    calls = {"pattern_id": ["1", "1", "2", "2"], "sequence": [1, 2] * 2, "stop_id": ["A", "B"] * 2}
    contents = {
        "stops": {"stop_id": ["A", "B"]},
        "links": {},
        "demand": {"origin": ["A"], "destination": "B", "passengers": 100},
        "patterns": patterns | {"trips_per_hour": 10, "capacity": 1},
        "pattern_stops": calls | {"run_minutes": [0, 1, 0, 9], "dwell_minutes": 0, "km": 0},
    }
    tables = {name: TABLES[name].frame(content) for name, content in contents.items()}
    solve(tables, Settings(), Deadline())
