import numpy as np
import pytest

from tests.models.timetable.cases import as_timetable, least_slack, pesp, town
from transitplan.models.common.deadline import Deadline
from transitplan.models.route.check import evaluate
from transitplan.models.timetable.feasibility.first import first_timetable
from transitplan.models.timetable.graph.arcs import slacks
from transitplan.models.timetable.graph.fleet import Fleet
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.graph.nodes import tie_fixed, tie_repetitions
from transitplan.models.timetable.moves.runs import Style, run_moves
from transitplan.models.timetable.moves.state import make_state
from transitplan.models.timetable.problem import read_problem
from transitplan.models.timetable.search.goal import choose_goal


def prepare(tables, model):
    problem = read_problem(tables)
    nodes, times = first_timetable(problem, None, 0, Deadline())
    rules = Rules(problem, nodes)
    return rules, choose_goal(rules, model, Deadline()).make_objective(), times


def move(objective, times, moves, temperature, tree_percent, seed=0):
    priced = objective.priced_graph(times)
    state = make_state(priced.graph, times, np.random.default_rng(seed))
    run_moves(
        priced.graph,
        priced.choices,
        state,
        np.arange(len(times)),
        moves,
        temperature,
        Style(tree_percent, 0.0, False),
    )
    return priced, state.times


@pytest.mark.parametrize("period", [10, 17, 60, 600, 3600])
def test_hot_moves_keep_all_bounds_and_the_search_scores_as_the_evaluator_does(period):
    tables = town(period, period=period, frequencies=(1, 2, 4, 7))
    rules, objective, times = prepare(tables, "timepass")
    times = move(objective, times, 300, 1e4, 50)[1]
    checked = evaluate(tables, as_timetable(rules.nodes.event_times(times)))
    assert checked.violations.empty
    assert objective.cost(times) == pytest.approx(checked.travel_time)
    assert Fleet(rules.problem, rules.nodes, 0).excess(times) == checked.vehicles


@pytest.mark.parametrize("tree_percent", [0, 100])
def test_cold_moves_never_lengthen_the_journeys(tree_percent):
    _, objective, times = prepare(town(1), "timepass")
    costs = []
    for seed in range(15):
        objective.reroute(times, np.random.default_rng(seed))
        costs.append(objective.cost(times))
        times = move(objective, times, 5, 0.0, tree_percent, seed)[1]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]


def test_weights_follow_the_passengers_who_switch_routes():
    _, objective, times = prepare(town(2), "timepass")
    for seed in range(3):
        objective.reroute(times, np.random.default_rng(seed))
    moved, times = move(objective, times, 500, 500.0, 50)
    totals = [
        priced.graph.arcs["weight"] @ slacks(priced.graph.arcs, times)
        for priced in (moved, objective.priced_graph(times))
    ]
    assert len(moved.choices.choices)
    assert totals[0] == pytest.approx(totals[1], rel=0.02)


@pytest.mark.parametrize("seed", range(8))
def test_one_tree_move_times_a_line_optimally_around_a_fixed_event(seed):
    random, period = np.random.default_rng(seed), 23
    line = [(event, event + 1, 3, 3 + random.integers(1, 11), random.integers(9)) for event in (1, 2, 3)]
    lowers = random.integers(period, size=4)
    changes = [
        (event, 5, lower, lower + period, random.integers(20)) for event, lower in enumerate(lowers, 1)
    ]
    tables = pesp(period, line + changes)
    _, objective, times = prepare(tables, "pesp")
    costs = [objective.cost(move(objective, times, 1, 0.0, 100, draw)[1]) for draw in range(4)]
    assert min(costs) == least_slack(tables)


def test_a_lines_repetitions_are_tied_into_one_path_even_where_they_do_not_divide_the_period():
    problem = read_problem(town(0, lines=1, frequencies=(7,)))
    assert (tie_fixed(problem).count, tie_repetitions(problem).count) == (7 * 12, 12)
