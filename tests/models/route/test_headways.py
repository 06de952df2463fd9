from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.route.plans import random_lines, routed
from transitplan.models.route.check import evaluate


def headways(tables):
    return tables["activities"].query("type == 'headway'")


@settings(max_examples=8)
@given(random_lines, st.integers(1, 12))
def test_there_is_always_a_timetable_that_keeps_the_headways(lines, minutes):
    result, tables = routed(lines, headway_minutes=minutes)
    assert evaluate(tables, tables["headway_times"]).violations.empty
    assert (headways(tables)["lower"] == minutes).all() or result.notes


def test_there_are_no_headways_unless_asked_for():
    assert headways(routed({"ABC": 2, "BC": 2})[1]).empty


def test_a_link_filled_to_the_brim_keeps_its_own_headway():
    result, tables = routed({"ABC": 4, "BC": 4, "BCD": 4}, links={"headway_minutes": 5}, headway_minutes=1)
    assert headways(tables)[["lower", "upper"]].to_numpy().tolist() == [[5, 55]] * (2 * 3 * 16)
    assert not result.notes


def test_more_vehicles_than_the_headway_admits_shorten_it_with_a_note():
    result, tables = routed({"ABC": 10, "BC": 10}, headway_minutes=5)
    assert set(headways(tables)["lower"]) == {3}
    assert "more vehicles run than the headway admits: B to C (20 trips, 3 instead of 5" in result.notes[0]


def test_intervals_that_cannot_interleave_shorten_the_headway_with_a_note():
    result, tables = routed({"AB": 2, "ABC": 3}, headway_minutes=8)
    assert set(headways(tables)["lower"]) == {5}
    assert "even intervals" in result.notes[0]
