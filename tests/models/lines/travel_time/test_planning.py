import threading

import pytest

from tests.models.lines.cases import designed, given, pool, scenario, service, settings_with
from transitplan.models import assign, lines
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import OutOfTimeError
from transitplan.schemas.views.network import line_patterns

# Today's lines cross at X, where most passengers have to change. Hardly anybody goes to E.
CROSS = scenario("AXB CXD DE", {"AC": 90, "CA": 90, "BD": 60, "DB": 60, "AB": 5, "EC": 1}) | given(
    {"red": "AXB", "blue": "CXDE"}
)
TODAYS_HOURS = 2 * 2 * (20 + 30) / 60


def plan(tables, deadline=None, other=None, **rules):
    chosen = settings_with(
        other={"search.threads": 1} | (other or {}), **{"model": "travel_time", "replan": True} | rules
    )
    return lines.solve(tables, chosen, deadline or Deadline())


def courses(result):
    return {min(stops, stops[::-1]): trips for stops, trips in service(result).items()}


def stopped():
    interrupt = threading.Event()
    interrupt.set()
    return Deadline(interrupt=interrupt)


@pytest.fixture(scope="module")
def today():
    return plan(CROSS, stopped())


def test_an_interrupted_search_hands_on_todays_lines(today):
    assert courses(today) == {"AXB": 2, "CXDE": 2}
    assert today.tables["line_changes"].empty


def test_lines_follow_the_passengers_within_todays_means_and_still_serve_every_stop(today):
    result = plan(CROSS)
    assert result.figures["direct_share"] > 0.95 > today.figures["direct_share"]
    assert result.objective < 0.85 * today.objective
    assert result.figures["vehicle_hours"] <= TODAYS_HOURS
    assert result.figures["vehicles"] <= today.figures["vehicles"]
    assert "E" in set(result.tables["line_stops"]["stop_id"])
    changes = result.tables["line_changes"].set_index("route_id")
    assert "rerouted" in set(changes.loc[["red", "blue"], "change"])
    assert {"red", "blue"} <= set(result.tables["lines"]["line_id"])


def test_a_stop_without_passengers_loses_its_line_only_if_the_rule_is_lifted():
    tables = scenario("ABC", {"AB": 50, "BA": 50}) | given({"1": "ABC"})
    assert "ABC" in courses(plan(tables)) or "BC" in courses(plan(tables))
    assert courses(plan(tables, cover_km=None)) == {"AB": 4}


@pytest.mark.parametrize("most", [0, 1])
def test_no_more_routes_change_than_allowed(most):
    result = plan(CROSS, max_changes=most, other={"fleet.hours": 2 * TODAYS_HOURS})
    assert len(result.tables["line_changes"]) == most
    assert len({("AXB", 2), ("CXDE", 2)} & set(courses(result).items())) >= 2 - most


def test_the_planners_rules_hold():
    tables = CROSS | scenario(
        "AXB CXD DE", {"AC": 90, "BD": 60, "EC": 1}, links={"DE": {"min_trips_per_hour": 4}}
    )
    rules = {"keep": ["red"], "forbid": ["blue"], "frequencies": [2, 4], "max_line_km": 3}
    planned = courses(plan(tables, **rules, other={"fleet.vehicles": 12}))
    assert "AXB" in planned
    assert "CXDE" not in planned
    assert set(planned.values()) <= {2, 4}
    assert sum(trips for stops, trips in planned.items() if "E" in stops) >= 4
    assert max(map(len, planned)) <= 4


def test_a_fleet_that_cannot_keep_the_rules_is_refused_with_one_that_can():
    with pytest.raises(OutOfTimeError, match=r"would do with [23] vehicles"):
        plan(CROSS, other={"fleet.vehicles": 1})


def test_a_budget_is_kept_and_a_weight_on_cost_buys_less():
    spent = plan(CROSS, max_cost=1500).figures["cost"]
    assert 1200 < spent <= 1500
    assert plan(CROSS, max_cost=1500, cost_weight=0.99).figures["cost"] < 1000


def test_the_way_back_takes_the_other_street_and_zones_walk_to_it():
    streets = {ends: {"one_way": True, "minutes": 5} for ends in ("AB", "BC", "CD", "DA")}
    walks = {ends: {"mode": "walk", "minutes": 2} for ends in ("BD", "ZC")}
    tables = scenario(
        "", {"AZ": 40, "ZA": 40}, kinds={"Z": "zone", "A": "terminal", "C": "terminal"}, links=streets | walks
    )
    result = plan(tables, other={"fleet.vehicles": 2})
    assert service(result) == {"ABC": 4, "CDA": 4}
    assert result.tables["lines"]["route_id"].nunique() == 1


@pytest.mark.parametrize("offer", [designed, pool])
def test_lines_keep_to_their_designed_track_or_to_the_pool(offer):
    tables = scenario("AXB CXD", {"AC": 90, "BD": 60}) | offer({"1": "AXB", "2": "CXD"})
    assert all(
        stops in "AXB CXD" or stops in "BXA DXC"
        for stops in courses(plan(tables, other={"fleet.vehicles": 6}))
    )


def test_kept_routes_only_change_their_frequencies(today):
    start = {f"start_{name}": today.tables[name] for name in ("lines", "line_stops", "line_departures")}
    result = plan(CROSS | start, keep_routes=True, other={"fleet.offered_hours": 2 * TODAYS_HOURS})
    assert courses(result).keys() == {"AXB", "CXDE"}
    assert 1.5 * TODAYS_HOURS < result.figures["vehicle_hours"] <= 2 * TODAYS_HOURS


def test_an_assignment_moves_places_to_where_it_overloads():
    # The walk link keeps the first plan from knowing any loads.
    links = {"CD": {"minutes": 30}, "DE": {"mode": "walk"}}
    tables = scenario("AB", {"AB": 500, "CD": 380}, links=links) | given(
        {"1": "AB", "2": "CD"}, trips_per_hour=[6, 3]
    )
    first = plan(tables)
    loads = assign.solve(tables | dict(first.tables), settings_with(), Deadline()).tables["segment_loads"]
    assert loads["load_factor"].max() > 1
    start = {f"start_{name}": table for name, table in {**first.tables, "segment_loads": loads}.items()}
    corrected = plan(tables | start, other={"fleet.hours": 6})
    assert courses(corrected) == {"AB": 6, "CD": 4}


def test_a_slight_overload_is_ended_where_the_means_allow_although_that_costs_time():
    links = {"CD": {"minutes": 40}, "DE": {"mode": "walk"}}
    today = given({"1": "AB", "2": "CD"}, trips_per_hour=[17, 2])
    tables = scenario("AB", {"AB": 1250, "BA": 1250, "CD": 202}, links=links) | today
    patterns = line_patterns(tables, settings_with())
    loads = assign.solve(tables | patterns, settings_with(), Deadline()).tables["segment_loads"]
    start = {f"start_{name}": table for name, table in {**today, "segment_loads": loads}.items()}
    assert courses(plan(tables, other={"fleet.hours": 8.4})) == {"AB": 17, "CD": 2}
    assert courses(plan(tables | start, other={"fleet.hours": 8.4})) == {"AB": 13, "CD": 3}


def test_means_that_the_cheapest_lines_leave_over_run_more_trips_of_them():
    tables = scenario("ABC", {"AC": 150})
    cheapest = plan(tables, model="cost")
    fuller = plan(tables, model="cost", other={"fleet.offered_vehicles": 4, "fleet.offered_hours": 10})
    assert (courses(cheapest), courses(fuller)) == ({"ABC": 2}, {"ABC": 5})
    assert fuller.objective == cheapest.objective < fuller.figures["cost"]
