from collections import Counter

from hypothesis import given
from pytest import approx

from tests.models.assign.cases import example, network, pattern, random_networks, solve, unshrunk
from transitplan.schemas.result import Status


def rows(result, name):
    return [tuple(row) for row in result.tables[name].itertuples(index=False)]


@unshrunk
@given(random_networks())
def test_flow_is_conserved_at_every_stop(tables):
    result, surplus = solve(tables, max_iterations=4), Counter()
    for name in ("segment_loads", "walk_loads"):
        for row in result.tables[name].itertuples():
            surplus.update({row.to_stop: row.passengers})
            surplus.subtract({row.from_stop: row.passengers})
    for row in result.tables["expected_times"].itertuples():
        surplus.update({row.origin: row.passengers, row.destination: -row.passengers})
    assert list(surplus.values()) == approx([0] * len(surplus), abs=1e-8)


def test_repeated_rows_add_up():
    result = solve(network([pattern("red", "AB", [5])], [("A", "B", 3), ("A", "B", 4)]))
    assert result.tables["expected_times"]["passengers"].tolist() == [7]
    assert result.tables["segment_loads"]["passengers"].tolist() == [7]


def test_unreachable_demand_is_listed_counted_and_noted():
    result = solve(network([pattern("red", "AB", [5])], [("A", "B", 3), ("B", "A", 4), ("A", "F", 1)]))
    assert rows(result, "unreachable_pairs") == [("B", "A", 4), ("A", "F", 1)]
    assert (result.figures["assigned_passengers"], result.figures["unreachable_passengers"]) == (3, 5)
    assert "5 passengers cannot reach" in result.notes[0]


def test_a_transfer_on_foot_counts_where_the_next_line_is_boarded():
    patterns = [pattern("red", "AB", [5]), pattern("blue", "CD", [7])]
    result = solve(network(patterns, [("A", "D", 3), ("B", "D", 1)], [("B", "C", 2)]))
    assert rows(result, "transfers") == [("C", "blue", 3)]
    assert rows(result, "walk_loads") == [("B", "C", 4)]
    assert rows(result, "boardings") == [
        ("A", "red", 3, 0),
        ("B", "red", 0, 3),
        ("C", "blue", 4, 0),
        ("D", "blue", 0, 4),
    ]
    assert rows(result, "expected_times")[0][:7] == ("A", "D", 3, 10, 12, 2, 2)


def test_the_direct_share_counts_passengers_and_not_mean_boardings():
    hops = [pattern(stops, stops, [0], trips=60) for stops in ("BC", "CD")]
    patterns = [pattern("through", "AD", [5]), pattern("feeder", "AB", [4]), *hops]
    figures = solve(network(patterns, [("A", "D", 1)]), crowding=False).figures
    assert (figures["boardings_per_passenger"], figures["direct_share"]) == approx((2, 0.5))


def test_overloaded_segments_are_counted_and_the_fullest_named():
    result = solve(*example("two-lines"))
    assert result.figures["overloaded_segments"] == 1
    assert "line fast from A to B (1.91)" in result.notes[0]


def test_the_patterns_of_a_line_share_its_given_capacity():
    patterns = [pattern("red", "AB", [5], trips=6), pattern("red", "AB", [4], trips=2)]
    result = solve(network(patterns, [("A", "B", 1)]), line_capacity=80)
    assert result.tables["segment_loads"]["capacity"].tolist() == [60, 20]


def test_a_period_without_passengers_gives_empty_vehicles():
    result = solve(network([pattern("red", "AB", [5])], [("A", "A", 3)]))
    assert (result.status, result.objective) == (Status.OPTIMAL, 0)
    assert result.tables["segment_loads"]["passengers"].tolist() == [0]


def test_the_stage_is_skipped_without_lines():
    tables = network([], [("A", "B", 1)])
    del tables["patterns"], tables["pattern_stops"]
    assert solve(tables).status == Status.SKIPPED
