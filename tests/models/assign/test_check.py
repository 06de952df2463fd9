import pandas as pd
import pytest

from tests.models.assign.cases import network, pattern, solve
from transitplan.models.assign.check import check_assignment
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.settings import Settings


@pytest.fixture(scope="module")
def solved():
    patterns = [pattern("red", "ABC", [5, 5], dwell=1), pattern("blue", "AC", [14])]
    tables = network(patterns, [("A", "D", 200), ("B", "C", 30), ("D", "A", 1)], [("C", "D", 2)])
    result = solve(tables)
    return {**tables, **result.tables}, result


@pytest.mark.parametrize(
    ("name", "column", "complaint"),
    [
        ("unreachable_pairs", "passengers", "the demand"),
        ("walk_loads", "passengers", "flow through stops"),
        ("segment_loads", "passengers", "flow along lines"),
        ("segment_loads", "boardings", "flow along patterns"),
        ("segment_loads", "capacity", "total cost"),
        ("expected_times", "boardings", "boardings"),
        ("expected_times", "ride_minutes", "riding time"),
        ("expected_times", "walk_minutes", "walking time"),
        ("expected_times", "wait_minutes", "total cost"),
        ("expected_times", "perceived_minutes", "least costs"),
    ],
)
def test_a_falsified_column_is_caught(solved, name, column, complaint):
    tables, result = solved
    falsified = tables[name].assign(**{column: tables[name][column] * 1.01})
    with pytest.raises(CheckFailedError, match=complaint):
        check_assignment(tables | {name: falsified}, Settings(), result.objective, result.gap)


def test_a_pair_wrongly_called_unreachable_is_caught(solved):
    tables, result = solved
    left_out = pd.concat([tables["unreachable_pairs"], tables["expected_times"][:1]])
    falsified = {"unreachable_pairs": left_out, "expected_times": tables["expected_times"][1:]}
    with pytest.raises(CheckFailedError, match="passengers who can travel"):
        check_assignment(tables | falsified, Settings(), result.objective, result.gap)


def test_a_search_that_overlooks_a_better_strategy_is_caught_though_its_figures_agree(solved):
    tables, _ = solved
    poorer = solve(tables | {"demand": tables["demand"][1:2]})
    shortcut = network([], [], [("B", "C", 1)])["links"]
    claimed = tables | poorer.tables | {"links": shortcut, "demand": tables["demand"][1:2]}
    assert poorer.gap == pytest.approx(0)
    with pytest.raises(CheckFailedError, match="least costs"):
        check_assignment(claimed, Settings(), poorer.objective, poorer.gap)


def test_a_gap_that_the_least_costs_do_not_give_is_caught(solved):
    tables, result = solved
    with pytest.raises(CheckFailedError, match="the gap"):
        check_assignment(tables, Settings(), result.objective, 0.01)


@pytest.mark.parametrize(("column", "stop"), [("may_board", "B"), ("may_alight", "C")])
def test_using_a_door_that_stays_shut_is_caught(solved, column, stop):
    tables, result = solved
    calls = tables["pattern_stops"].assign(**{column: tables["pattern_stops"]["stop_id"] != stop})
    with pytest.raises(CheckFailedError, match=column.replace("_", " ")):
        check_assignment(tables | {"pattern_stops": calls}, Settings(), result.objective, result.gap)
