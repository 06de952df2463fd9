import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.route.plans import random_lines, routed
from transitplan.models.route.check import evaluate
from transitplan.schemas.errors import InfeasibleError


def headways(tables):
    return tables["activities"].query("type == 'headway'")


@settings(max_examples=8)
@given(random_lines, st.integers(1, 12))
def test_there_is_always_a_timetable_that_keeps_the_relaxed_headways(lines, minutes):
    result, tables = routed(lines, headway_minutes=minutes, relax_headways="all")
    assert evaluate(tables, tables["headway_times"]).violations.empty
    assert (headways(tables)["lower"] == minutes).all() or result.notes


def test_there_are_no_headways_unless_asked_for():
    assert headways(routed({"ABC": 2, "BC": 2})[1]).empty


def test_a_link_filled_to_the_brim_keeps_its_own_headway():
    result, tables = routed({"ABC": 4, "BC": 4, "BCD": 4}, links={"headway_minutes": 5}, headway_minutes=1)
    assert headways(tables)[["lower", "upper"]].to_numpy().tolist() == [[5, 55]] * (2 * 3 * 16)
    assert not result.notes


def test_more_vehicles_than_the_headway_admits_shorten_it_where_allowed():
    result, tables = routed({"ABC": 10, "BC": 10}, links={"headway_minutes": 5}, relax_headways="links")
    assert set(headways(tables)["lower"]) == {3}
    assert "more vehicles run than the headway admits: B to C (20 trips, 3 instead of 5" in result.notes[0]


def test_intervals_that_cannot_interleave_shorten_the_headway_with_a_warning():
    result, tables = routed({"AB": 2, "ABC": 3}, headway_minutes=8, relax_headways="all")
    assert set(headways(tables)["lower"]) == {5}
    assert result.notes[0].startswith("Warning: ")
    assert "even intervals" in result.notes[0]


@pytest.mark.parametrize("relaxed", ["none", "links"])
def test_a_headway_that_the_user_sets_is_refused_with_one_that_would_do(relaxed):
    with pytest.raises(InfeasibleError, match=r"lower route\.headway_minutes to 5,"):
        routed({"AB": 2, "ABC": 3}, headway_minutes=8, relax_headways=relaxed)
    assert not routed({"AB": 2, "ABC": 3}, headway_minutes=5)[0].notes


def test_a_headway_is_never_rounded_down():
    _, tables = routed({"AB": 2, "ABC": 2}, headway_minutes=2.1, units_per_minute=1)
    assert set(headways(tables)["lower"]) == {3}
