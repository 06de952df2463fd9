"""What an imported bus network has: one-way lines in routes, opposite kerbs, walks and express hops."""

from itertools import pairwise

import numpy as np
import pytest

from tests.models.lines.cases import (
    courses_of,
    given,
    plan,
    pool,
    problem_of,
    scenario,
    service,
    settings_with,
)
from transitplan.models import lines
from transitplan.models.lines.cover.greedy import first_cover
from transitplan.models.lines.coverage import covering_stops
from transitplan.schemas.errors import InfeasibleError

ROUTED_OR_NOT = pytest.mark.parametrize("model", ["cost", "transfers"])
SHORT_WALKS = {"walking.access_km": 0.8, "walking.change_km": 0.4}


def walks(pairs, minutes):
    return {pair: {"mode": "walk", "minutes": minutes} for pair in pairs.split()}


def street(demand, trips_per_hour=2):
    """Route 7 runs up the kerbs ABC and down the kerbs cba. The ends are 2 km apart."""
    one_way = {a + b: {"one_way": True} for run in ("ABC", "cba") for a, b in pairwise(run)}
    tables = scenario("", demand, links=one_way | walks("Aa Bb Cc", 1))
    stops = tables["stops"]["stop_id"]
    tables["stops"] = tables["stops"].assign(
        x=stops.str.upper().map("ABC".index) * 1.0, y=stops.str.islower() * 0.02
    )
    return tables | given(
        {"up": "ABC", "down": "cba"}, one_way=True, route_id="7", trips_per_hour=trips_per_hour
    )


def test_a_route_of_two_one_way_lines_costs_and_needs_what_a_two_way_line_does():
    two_way = scenario("ABC", {"AC": 1}) | given({"7": "ABC"})
    assert plan(street({"AC": 1})).figures == plan(two_way).figures


def test_directions_with_different_frequencies_share_their_vehicles():
    # A round trip takes 46 minutes. Apart and returning empty, the directions would need 5.
    assert plan(street({"AC": 1}, trips_per_hour=[4, 3])).figures["vehicles"] == 4


@ROUTED_OR_NOT
def test_a_route_runs_both_ways_and_keeps_all_that_is_its_own(model):
    tables = street({"AC": 250})
    tables["line_stops"] = tables["line_stops"].assign(
        minutes=[None, 12.0, 13.0] * 2, may_board=[True, True, False, True, False, False]
    )
    result = plan(tables, model=model, replan=True)
    rows = result.tables["lines"][["line_id", "route_id", "trips_per_hour"]]
    assert rows.to_numpy().tolist() == [["up", "7", 3], ["down", "7", 3]]
    assert result.tables["line_stops"].equals(tables["line_stops"])
    assert result.figures["cost"] == 425 + 3 * 20


def test_a_new_line_comes_back_on_the_other_kerb():
    tables = {name: table for name, table in street({"AB": 10}).items() if "line" not in name}
    result = plan(tables)
    assert service(result) == {"AB": 1, "ba": 1} and result.tables["lines"]["route_id"].tolist() == [
        "L1",
        "L1",
    ]


@ROUTED_OR_NOT
def test_variants_pay_their_routes_fixed_cost_once(model):
    tables = scenario("AXB XC", {"AB": 10, "AC": 10}) | given({"b": "AXB", "c": "AXC"}, route_id="1")
    result = plan(tables, model=model, replan=True)
    assert (result.status, result.figures["cost"], result.figures["lines"]) == ("optimal", 425 + 2 * 20, 1)


def test_a_route_is_kept_or_forbidden_by_its_id():
    tables = scenario("AXB XC", {"AX": 10}) | given({"b": "AXB", "c": "AXC"}, route_id="1")
    kept, forbidden = (problem_of(tables, **{rule: ["1"]}) for rule in ("keep", "forbid"))
    assert kept.kept.sum() == 2 and courses_of(forbidden).isdisjoint({"AXB", "AXC"})


@ROUTED_OR_NOT
def test_today_is_returned_where_it_is_cheaper_than_any_balanced_plan(model):
    result = plan(street({"AC": 350}, trips_per_hour=[4, 1]), model=model, replan=True, cost_weight=1)
    assert (service(result), result.objective) == ({"ABC": 4, "cba": 1}, 425 + 5 * 10)


def test_passengers_keep_todays_ways_where_a_short_cut_would_need_a_line_of_its_own():
    tables = scenario("ABCD AD", {"AD": 1, "AB": 9, "BC": 9, "CD": 9}) | given({"old": "ABCD"})
    result = plan(tables, replan=True)
    assert service(result) == {"ABCD": 1} and "today's lines give them" in result.notes[0]


def test_the_search_starts_no_dearer_than_many_given_lines():
    """Random walks on a grid, whose stops all keep a line."""
    random, side = np.random.default_rng(0), 9
    names = [chr(0x100 + place) for place in range(side * side)]
    courses = {}
    for number in range(12):
        moves = random.permutation([1] * 5 + [side] * 5)
        start = random.integers(side - 5) + side * random.integers(side - 5)
        courses[f"R{number}"] = "".join(names[place] for place in start + np.append(0, moves.cumsum()))
    tables = scenario(" ".join(courses.values()), {courses["R0"][:2]: 10})
    tables |= given(courses, trips_per_hour=1, route_id=[f"route{number % 2}" for number in range(12)])
    problem = problem_of(tables, pool_size=50)
    assert problem.pool.cost(first_cover(problem, problem.loads)) <= lines.cost(tables, settings_with())


def test_new_lines_do_not_use_a_hop_that_skips_stops():
    tables = scenario("ABCD CE", {"AD": 10}) | given({"express": "ACE"})
    tables["line_stops"]["minutes"] = [None, 12.0, None]
    assert [course for course in courses_of(problem_of(tables)) if "AC" in course or "CA" in course] == [
        "ACE"
    ]


def test_those_who_walk_all_the_way_are_not_lost():
    tables = scenario("ABC BD", {"AB": 10, "BD": 10}, links=walks("BA", 11))
    result = plan(tables, model="transfers")
    assert service(result) == {"BD": 1}


@ROUTED_OR_NOT
def test_nobody_is_planned_to_walk_further_than_the_score_allows(model):
    tables = scenario("AXYZD", {"AD": 10}, links=walks("AB BC CD", 7))
    assert service(plan(tables, model=model)) == {}
    assert service(plan(tables, model=model, other=SHORT_WALKS)) == {"AXYZD": 1}


TOWN = scenario("ABCD BE", {"AB": 10}, links=walks("DC", 5) | walks("EB", 8)) | given({"old": "ABCD"})


def test_a_stop_is_covered_by_those_within_the_walk():
    assert covering_stops(TOWN, settings_with()) == {"A": {"A"}, "B": {"B"}, "C": {"C", "D"}, "D": {"C", "D"}}


@pytest.mark.parametrize("model", ["cost", "direct", "transfers"])
def test_every_stop_of_today_keeps_a_line_within_the_walk(model):
    assert service(plan(TOWN, model=model, replan=True)) == {"ABC": 1}


def test_the_cover_can_be_lifted():
    assert service(plan(TOWN, replan=True, cover_km=None)) == {"AB": 1}


def test_a_stop_that_no_line_may_cover_is_named():
    with pytest.raises(InfeasibleError, match="near the stop C, which today's lines serve"):
        plan(TOWN | pool({"short": "AB"}), replan=True, forbid=["old"])


@ROUTED_OR_NOT
def test_a_limit_on_hours_buys_a_dearer_plan_or_is_answered_with_what_would_do(model):
    tables = scenario("ABC BD", {"AB": 1100, "AC": 100})
    result = plan(tables, model=model, other={"fleet.hours": 5})
    assert (result.figures["lines"], result.figures["vehicle_hours"]) == (2, pytest.approx(13 / 3))
    with pytest.raises(InfeasibleError, match=r"runs 4.34 hours .* Raise fleet.hours \(4\)"):
        plan(tables, model=model, other={"fleet.hours": 4})


def test_fleet_vehicles_is_a_hard_limit():
    with pytest.raises(InfeasibleError, match=r"needs 3 vehicles .* Raise fleet.vehicles \(2\)"):
        plan(street({"AC": 300}), replan=True, other={"fleet.vehicles": 2})
