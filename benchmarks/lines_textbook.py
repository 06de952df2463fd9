"""The textbook programmes of line planning on a corridor, with a variable for each pair and journey.

python -m benchmarks.lines_textbook SCENARIO SECONDS [KEY=VALUE ...]
"""

import json
import sys
from pathlib import Path

import numpy as np
import yaml
from scipy import sparse

from transitplan.formats.scenario.read import read_scenario
from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.corridor.positions import Corridor
from transitplan.models.lines.problem import read_problem
from transitplan.models.lines.rules import add_service, term
from transitplan.models.lines.search import weighted
from transitplan.models.solver import Program, solve
from transitplan.schemas.settings.overrides import override

# Beyond this, the matrix and the solver's copies of it do not fit into 2 GB.
MOST_ENTRIES = 15_000_000


def matrix_entries(problem):
    """One for each link of each journey, counted without listing them."""
    corridor, stops = Corridor(problem), np.arange(len(problem.network.corridor))
    calls = ((corridor.first <= stops[:, None]) & (stops[:, None] <= corridor.last)).astype(float)
    rides = np.triu(calls @ calls.T, 1)
    origin, destination = corridor.pairs
    direct, stops_between = rides[origin, destination], destination - origin - 1
    with_transfer = (rides @ rides)[origin, destination] - direct * stops_between
    return int((direct + with_transfer * (problem.max_rides > 1)) @ (destination - origin))


def textbook_program(problem):
    program, pool, passengers = Program(), problem.pool, problem.demand.passengers
    service = add_service(program, problem, np.full(len(pool), problem.rules.max_frequency))
    journeys, corridor = problem.rides.on(np.ones(len(pool), bool)), Corridor(problem)
    if problem.max_rides > 1:
        every = map(np.arange, (len(passengers), len(pool), corridor.size))
        journeys = journeys.plus(corridor.with_one_transfer(*every))
    cost = (1 - problem.cost_weight) * journeys.transfers
    riding = program.add_variables(len(cost), cost=cost, integer=problem.whole)
    program.add_rows(len(passengers), (journeys.pair, riding, 1), lower=passengers, upper=passengers)
    lengths, line = journeys.alight - journeys.board, pool.calls.line
    call = np.arange(lengths.sum()) + np.repeat(journeys.alight - np.cumsum(lengths), lengths)
    on_board = sparse.coo_array((np.ones(len(call)), (call, np.repeat(journeys.journey, lengths))))
    places = (np.arange(len(line)), service.trips[line], -pool.capacity[line])
    program.add_rows(len(line), term(on_board, riding), places, upper=0)
    return program


def main(folder, seconds, *assignments):
    scenario = read_scenario(Path(folder))
    changes = {key: yaml.safe_load(value) for key, value in (text.split("=") for text in assignments)}
    settings = override(scenario.settings, changes | {"search.solver": "highs"}, "benchmark")
    problem = weighted(read_problem(scenario.tables, settings))
    found = {"entries": matrix_entries(problem)}
    if found["entries"] <= MOST_ENTRIES:
        deadline = Deadline(float(seconds))
        solution = solve(textbook_program(problem), settings.search, deadline)
        found |= {"objective": solution.objective, "gap": solution.gap}
    print(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
