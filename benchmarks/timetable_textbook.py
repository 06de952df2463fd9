"""One run for benchmarks.timetable: the textbook programme on HiGHS or CP-SAT, or our first timetable.

python -m benchmarks.timetable_textbook highs|cp-sat|first INSTANCE SECONDS THREADS OUT
"""

import json
import sys
import threading
import time
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

from transitplan.formats.libraries.pesplib import read_pesplib
from transitplan.formats.libraries.timpasslib import read_timpasslib
from transitplan.models import route, solver, timetable
from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.problem import Array, Problem, read_problem
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.general import SearchSettings


def textbook_program(problem: Problem) -> solver.Program:
    """The events' times come first. Activities with neither bounds nor weight are left out."""
    program, period = solver.Program(), problem.period
    kept = np.union1d(problem.binding, np.flatnonzero(problem.weight))
    rows, lower = np.arange(len(kept)), problem.lower[kept] % period
    times = program.add_variables(len(problem.events), upper=period - 1, integer=True)
    slack = program.add_variables(len(kept), upper=problem.span[kept], cost=problem.weight[kept])
    laps = program.add_variables(len(kept), upper=2, integer=True)
    ends = (rows, times[problem.head[kept]], 1), (rows, times[problem.tail[kept]], -1)
    program.add_rows(len(kept), *ends, (rows, laps, period), (rows, slack, -1), lower=lower, upper=lower)
    return program


def on_highs(program: solver.Program, seconds: float, threads: int) -> Array | None:
    return solver.solve(program, SearchSettings(solver="highs", threads=threads), Deadline(seconds)).values


def on_cp_sat(program: solver.Program, seconds: float, threads: int) -> Array | None:
    model, matrix, (_, upper, cost, _) = cp_model.CpModel(), program.matrix(), program.variables()
    variables = np.array([model.new_int_var(0, int(most), "") for most in upper])
    for row, value in enumerate(program.row_bounds()[0]):
        entries = slice(*matrix.indptr[row : row + 2])
        terms = variables[matrix.indices[entries]].tolist(), matrix.data[entries].astype(int).tolist()
        model.add(cp_model.LinearExpr.weighted_sum(*terms) == int(value))
    model.minimize(cp_model.LinearExpr.weighted_sum(variables.tolist(), np.rint(cost).astype(int).tolist()))
    cp_sat = cp_model.CpSolver()
    cp_sat.parameters.max_time_in_seconds, cp_sat.parameters.num_workers = seconds, threads
    found = cp_sat.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return np.array([cp_sat.value(variable) for variable in variables]) if found else None


def our_first(tables: Tables, settings: Settings, seconds: float) -> Array:
    """Interrupts the stage when it first reports a timetable, and waits for its checked result."""
    heard = threading.Event()
    result = timetable.solve(tables, settings, Deadline(seconds, heard, lambda *_: heard.set()))
    return result.tables["timetable"]["time"].to_numpy()


def main(method: str, instance: Path, seconds: float, threads: int, out: Path) -> None:
    scenario = read_timpasslib(instance) if instance.is_dir() else read_pesplib(instance)
    tables = {**scenario.tables, **route.solve(scenario.tables, scenario.settings, Deadline()).tables}
    timetable.warm_up()
    began = time.perf_counter()
    if method == "first":
        times = our_first(tables, scenario.settings, seconds)
    else:
        solve = {"highs": on_highs, "cp-sat": on_cp_sat}[method]
        times = solve(textbook_program(read_problem(tables)), seconds, threads)
    print(json.dumps({"seconds": time.perf_counter() - began}))
    if times is not None:
        lines = zip(tables["events"]["event_id"], times, strict=False)
        out.write_text("".join(f"{event}; {round(moment)}\n" for event, moment in lines))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]), Path(sys.argv[5]))
