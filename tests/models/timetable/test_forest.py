import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.timetable.cases import least_slack, pesp, solve
from tests.models.timetable.test_against_brute_force import weighted_networks
from tests.models.timetable.test_moves import prepare
from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.forest.arrays import Reduction
from transitplan.models.timetable.forest.moves import cool, make_bench, total_cost
from transitplan.models.timetable.forest.search import ForestSearch
from transitplan.models.timetable.forest.spanning import Spanning
from transitplan.models.timetable.moves.cuts import polish
from transitplan.models.timetable.search.effort import Effort
from transitplan.schemas.settings import Settings


def lines(seed, period, count=14, length=9):
    """Paths with a fork, changes between them and within them, and some headways."""
    random, rows = np.random.default_rng(seed), []
    for event in range(1, count * length):
        if event % length:
            ends = [event - (event % length == 5), event + 1][:: random.choice([1, -1])]
            lower = random.integers(2 * period)
            rows.append((*ends, lower, lower + random.integers(period // 3), random.integers(30)))
    for _ in range(5 * count):
        lower, span = random.integers(period), period - random.choice([1, 1, 1, 3])
        rows.append(
            (*random.choice(count * length, 2, replace=False) + 1, lower, lower + span, random.integers(20))
        )
    return pesp(period, rows)


@settings(max_examples=40)
@given(weighted_networks())
def test_the_forest_search_finds_the_least_slack(tables):
    if (best := least_slack(tables)) is not None:
        rules, _, times = prepare(tables, "pesp")
        effort = Effort(Settings(timetable={"iterations": 3000}, search={"threads": 1}), Deadline())
        assert ForestSearch(rules, times, effort).run(lambda _: False).rank == (0, best)


@pytest.mark.parametrize("period", [10, 17, 60, 64])
def test_the_small_forest_has_the_networks_costs_and_its_moves_keep_the_bounds(period):
    rules, objective, times = prepare(lines(period, period), "pesp")
    reduction = Reduction(Spanning(objective.priced_graph(times).graph))
    forest, small = reduction.forest, reduction.member_times(times)
    assert len(forest.chords)
    assert len(small) < len(times)
    assert objective.cost(reduction.node_times(small)) <= objective.cost(times)
    bench, costs, constants = make_bench(forest, np.random.default_rng(0)), [], set()
    for temperature in (50.0, 20.0, 0.0, 0.0, 0.0):
        cool(forest, bench, small, np.arange(len(forest.first_member) - 1), temperature, temperature, 1)
        assert not rules.faults(reduction.node_times(small))
        costs.append(objective.cost(reduction.node_times(small)))
        constants.add(costs[-1] - total_cost(forest, small))
    assert len(constants) == 1
    assert costs[1] > costs[2] >= costs[3] >= costs[4]


@given(
    st.lists(
        st.tuples(st.integers(1, 7), st.integers(1, 7), st.integers(0, 6), st.integers(1, 9)), min_size=4
    )
)
def test_after_the_cuts_no_set_of_events_gains_by_moving_later(rows):
    rules, objective, times = prepare(
        pesp(40, [(a, b, -slack % 40, 12 + -slack % 40, w) for a, b, slack, w in rows]), "pesp"
    )
    polished = polish(objective.priced_graph(times).graph, times, Deadline())
    assert not rules.faults(polished)
    for chosen in itertools.product((0, 1), repeat=len(times)):
        moved = (polished + chosen) % 40
        assert rules.faults(moved) or objective.cost(moved) >= objective.cost(polished)


def test_a_network_gets_one_timetable_on_any_number_of_threads_and_no_worse_than_by_the_general_search(
    monkeypatch,
):
    tables = lines(3, 60)
    assert ForestSearch.suits(prepare(tables, "pesp")[0])
    one, three = (solve(tables, iterations=40_000, threads=threads) for threads in (1, 3))
    assert one.tables["timetable"].equals(three.tables["timetable"])
    monkeypatch.setattr(ForestSearch, "suits", lambda _: False)
    assert one.objective <= solve(tables, iterations=40_000).objective
