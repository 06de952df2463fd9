import pytest

from tests.models.lines.cases import courses_of, given, plan, problem_of, scenario, service, settings_with
from transitplan.models import lines
from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.check import broken_rules
from transitplan.models.lines.junctions import barred_turns

CROSSING = {"red": "AXB", "blue": "CXD"}


def crossing(mode="metro"):
    return scenario("AXB CXD", {"AC": 300, "CA": 300, "BD": 5}) | given(CROSSING, mode=mode)


def changes_track(result):
    return any({"A", "C"} <= set(course) for course in service(result))


def test_a_branch_leads_onto_its_trunk_but_not_onto_the_other_branch():
    tables = scenario("ABC BD", {"AC": 1}) | given({"1": "ABC", "2": "DBA"}, mode="metro", one_way=True)
    assert barred_turns(tables, settings_with()) == {tuple("CBD"), tuple("DBC")}


@pytest.mark.parametrize(
    ("courses", "modes"),
    [
        ({"1": "AB", "2": "BC"}, "rail"),
        ({"1": "ABCA"}, "metro"),
        (CROSSING, "bus"),
        ({**CROSSING, "bus": "CXD"}, ["tram", "tram", "bus"]),
    ],
    ids=["end to end", "ring", "buses", "trams in a street"],
)
def test_only_junctions_of_tracks_bar_a_turn(courses, modes):
    assert not barred_turns(given(courses, mode=modes), settings_with())


def test_no_generated_line_changes_track_where_lines_only_cross():
    assert all(
        set(course) <= set("AXB") or set(course) <= set("CXD")
        for course in courses_of(problem_of(crossing()))
    )
    assert "AXC" in courses_of(problem_of(crossing(), through_running=True))


@pytest.mark.parametrize(
    ("mode", "through_running", "expected"),
    [("metro", False, False), ("metro", True, True), ("bus", False, True)],
)
def test_the_fastest_plan_changes_track_only_where_it_may(mode, through_running, expected):
    result = plan(crossing(mode), model="travel_time", replan=True, through_running=through_running)
    assert changes_track(result) == expected


def test_an_earlier_plan_that_changes_track_is_mended():
    earlier = plan(crossing(), model="travel_time", replan=True, through_running=True).tables
    tables = crossing() | {f"start_{name}": earlier[name] for name in ("lines", "line_stops")}
    result = lines.solve(tables, settings_with(model="travel_time", replan=True), Deadline(10))
    assert not changes_track(result)


def test_the_check_names_the_line_and_the_junction():
    found = broken_rules(crossing(), given({"red": "AXB", "blue": "CXD", "N1": "AXC"}), settings_with(), 0)
    assert found == ["line N1 changes track at X, where none of today's lines does"]
