import networkx as nx
import pytest
from hypothesis import given
from pytest import approx

from tests.models.assign.cases import (
    example,
    network,
    pattern,
    random_networks,
    random_weights,
    scenario,
    solve,
    unshrunk,
)
from tests.models.assign.textbook import expanded_graph, graph_towards, least_total_cost


def journey(result):
    return result.tables["expected_times"].iloc[0]


def test_the_example_of_spiess_and_florian_takes_27_75_minutes():
    result = solve(*example("four-lines"))
    last_segments = result.tables["segment_loads"].groupby("line_id")["passengers"].last()
    assert result.objective == approx(27.75)
    assert last_segments.tolist() == approx([1 / 2, 1 / 2, 1 / 12, 5 / 12])


def test_city_605_without_crowding_costs_its_reference_value(shared):
    result = solve(*scenario(shared / "data/scenarios/city-605"), crowding=False)
    assert result.objective == approx(7_269_306.44, abs=0.005)


@unshrunk
@given(random_networks(), random_weights)
def test_strategies_cost_what_the_linear_programme_costs(tables, weights):
    result = solve(tables, crowding=False, **weights)
    assert result.objective == approx(least_total_cost(tables, expanded_graph(tables, weights)), abs=1e-6)


@unshrunk
@given(random_networks(loops=False), random_weights)
def test_waiting_for_one_line_is_a_shortest_path(tables, weights):
    graph = expanded_graph(tables, weights)
    result = solve(tables, crowding=False, model="single_line", **weights)
    for pair in result.tables["expected_times"].itertuples():
        shortest = nx.shortest_path_length(
            graph_towards(graph, pair.destination),
            pair.origin,
            pair.destination,
            weight=lambda _tail, _head, arc: arc["cost"] + arc.get("wait", 0),
        )
        assert pair.perceived_minutes == approx(shortest)


@pytest.mark.parametrize(("model", "wait"), [("strategies", 30 / 18), ("single_line", 30 / 12)])
def test_waiting_for_one_line_still_takes_any_of_its_patterns(model, wait):
    patterns = [pattern("red", "ABC", [5, 5]), pattern("red", "AB", [5]), pattern("blue", "AB", [5])]
    result = solve(network(patterns, [("A", "B", 1)]), crowding=False, model=model)
    assert journey(result).wait_minutes == approx(wait)


def test_only_those_who_stay_on_board_spend_the_dwell():
    tables = network([pattern("red", "ABC", [4, 6], dwell=1)], [("A", "B", 1), ("B", "C", 1), ("A", "C", 1)])
    assert solve(tables).tables["expected_times"]["ride_minutes"].tolist() == approx([4, 6, 11])


def test_nobody_walks_through_a_zone():
    walks = [("A", "B", 1), ("B", "C", 1), ("A", "C", 30)]
    assert journey(solve(network([], [("A", "C", 1)], walks, zones="ABC"))).walk_minutes == 30


def test_a_loop_is_left_and_boarded_again_at_its_terminus():
    found = journey(solve(network([pattern("ring", "ABCA", [1, 2, 3])], [("C", "B", 1)])))
    assert (found.boardings, found.ride_minutes, found.wait_minutes) == approx((2, 4, 10))


def test_nobody_boards_where_a_line_only_sets_down_or_alights_where_it_only_picks_up():
    demand = [("B", "D", 1), ("A", "C", 2), ("A", "D", 4), ("A", "B", 8), ("C", "D", 16)]
    tables = network([pattern("red", "ABCD", [1, 1, 1])], demand)
    tables["pattern_stops"]["may_board"] = [True, False, True, True]
    tables["pattern_stops"]["may_alight"] = [True, True, False, True]
    result = solve(tables)
    assert result.figures["unreachable_passengers"] == 3
    assert result.tables["segment_loads"]["passengers"].tolist() == approx([12, 4, 20])
