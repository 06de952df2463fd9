"""The textbook programme for one line: python -m benchmarks.design_textbook SCENARIO OBJECTIVE BUDGET SECONDS

One commodity keeps the line connected, and each pair has a unit flow over all links.
"""

import json
import sys
from pathlib import Path

import numpy as np

from transitplan.formats.scenario.read import read_scenario
from transitplan.models import solver
from transitplan.models.common.deadline import Deadline
from transitplan.models.design.inputs.candidates import study_area
from transitplan.models.design.inputs.encode import encode
from transitplan.models.design.problem import Problem
from transitplan.schemas.settings.overrides import override


def formulate(problem: Problem) -> solver.Program:
    track, limits, _, goal = problem
    program, count = solver.Program(maximise=True), problem.stop_count
    stops, (tails, heads) = np.arange(count), np.nonzero(track.edge >= 0)
    arcs, edges = np.arange(len(tails)), track.edge[tails, heads]
    built = program.add_variables(
        count, upper=1, cost=goal.population * (not goal.counts_trips), integer=True
    )
    used = program.add_variables(len(arcs), upper=1, integer=True)
    start, end = (
        program.add_variables(count, upper=may[0], integer=True) for may in (track.may_start, track.may_end)
    )
    for terminal, arc_ends, may in (start, heads, track.may_start), (end, tails, track.may_end):
        program.add_row(terminal, lower=1, upper=1)
        program.add_row(built[may[0]], upper=1)
        program.add_rows(
            count, (arc_ends, used, 1), (stops, terminal, 1), (stops, built, -1), lower=0, upper=0
        )
    program.add_rows(1, (0, built, limits.stop_cost), (0, used, limits.edge_cost[edges]), upper=limits.budget)
    flow = program.add_variables(len(arcs))
    program.add_rows(len(arcs), (arcs, flow, 1), (arcs, used, -count), upper=0)
    program.add_rows(
        count, (heads, flow, 1), (tails, flow, -1), (stops, start, count), (stops, built, -1), lower=0
    )
    if goal.counts_trips:
        add_pair_flows(program, problem, used)
    return program


def add_pair_flows(program: solver.Program, problem: Problem, used: np.ndarray) -> None:
    goal, count = problem.goal, problem.stop_count
    tails, heads = np.nonzero(problem.track.edge >= 0)
    edges, minutes = problem.track.edge[tails, heads], problem.travel.hop_minutes[tails, heads]
    pairs = np.repeat(np.arange(count**2), np.diff(goal.first_group))
    for pair, passengers, accepted in zip(pairs, goal.passengers, goal.accepted_minutes, strict=True):
        captured = program.add_variables(1, upper=1, cost=passengers, integer=True)
        flow = program.add_variables(len(tails))
        ends = (divmod(pair, count), captured, [-1, 1])
        program.add_rows(count, (tails, flow, 1), (heads, flow, -1), ends, lower=0, upper=0)
        program.add_rows(edges.max() + 1, (edges, flow, 1), (edges, used, -1), upper=0)
        program.add_rows(1, (0, flow, minutes), (0, captured, -accepted), upper=0)


if __name__ == "__main__":
    folder, objective, budget, seconds = sys.argv[1:]
    scenario = read_scenario(Path(folder))
    changes = {"design.objective": objective, "design.budget": budget, "search.solver": "highs"}
    settings = override(scenario.settings, changes, "the arguments")
    model = formulate(encode(study_area(scenario.tables, settings), settings))
    deadline = Deadline(float(seconds))
    found = solver.solve(model, settings.search, deadline)
    spent = float(seconds) - deadline.remaining
    print(json.dumps({"objective": found.objective, "bound": found.bound, "seconds": spent}))
