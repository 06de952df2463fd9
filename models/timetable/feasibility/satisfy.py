"""CP-SAT on the bounds alone: a timetable, or a proof that some activities conflict."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.problem import Array, Problem

POLL_SECONDS = 0.1
SHRINKING_EFFORT = 0.5


class Verdict(NamedTuple):
    """With neither field set, the effort did not suffice."""

    times: Array | None = None
    impossible: bool = False


def satisfy(problem: Problem, activities: Array, effort: float, deadline: Deadline) -> Verdict:
    """`effort` is CP-SAT's repeatable measure of work, roughly seconds."""
    from ortools.sat.python import cp_model  # slow to import and seldom needed

    model, period = cp_model.CpModel(), problem.period
    events = np.union1d(problem.tail[activities], problem.head[activities])
    time = {event: model.new_int_var(0, period - 1, "") for event in events}
    for activity in activities:
        lower, span = int(problem.lower[activity]) % period, int(problem.span[activity])
        allowed = [[start, start + span] for start in (lower - 2 * period, lower - period, lower)]
        difference = time[problem.head[activity]] - time[problem.tail[activity]]
        model.add_linear_expression_in_domain(difference, cp_model.Domain.from_intervals(allowed))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, effort
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as executor:
        solving = executor.submit(solver.solve, model)
        while not wait([solving], POLL_SECONDS).done:
            if deadline():
                solver.stop_search()
    if solving.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Verdict(impossible=solving.result() == cp_model.INFEASIBLE)
    times = np.zeros(len(problem.events), np.int64)
    times[events] = [solver.value(time[event]) for event in events]
    return Verdict(times)


def shrink_conflict(problem: Problem, conflict: Array, deadline: Deadline) -> Array:
    """Drops ever smaller parts for as long as the rest still conflicts."""
    conflict = _on_cycles(problem, conflict)
    part, needed = len(conflict), conflict[:0]
    while part > 1:
        part, needed = (part + 1) // 2, conflict[:0]
        while len(untried := np.setdiff1d(conflict, needed)) and not deadline():
            rest = _on_cycles(problem, np.setdiff1d(conflict, untried[:part]))
            if len(rest) and satisfy(problem, rest, SHRINKING_EFFORT, deadline).impossible:
                conflict = rest
            else:
                needed = np.r_[needed, untried[:part]]
    return conflict


def _on_cycles(problem: Problem, activities: Array) -> Array:
    """Without dead ends, which can always keep their bounds."""
    while True:
        ends = np.stack([problem.tail[activities], problem.head[activities]])
        kept = (np.bincount(ends.ravel())[ends] > 1).all(axis=0)
        if kept.all():
            return activities
        activities = activities[kept]
