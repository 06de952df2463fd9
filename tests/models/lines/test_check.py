from dataclasses import replace

import numpy as np
import pytest

from tests.models.lines.cases import given, pool, problem_of, scenario, settings_with
from tests.models.lines.cases import plan as solved
from transitplan.models.lines import from_pool
from transitplan.models.lines.check import broken_rules
from transitplan.models.lines.plan import Outcome, Plan
from transitplan.models.lines.routed.router import Router
from transitplan.schemas.errors import CheckFailedError

TABLES = scenario("ABC", {"AC": 150}) | pool({"west": "AB", "east": "BC"})
PROBLEM = problem_of(TABLES, model="transfers")


@pytest.fixture
def plan():
    return Router(PROBLEM).plan(np.array([2, 2]))


def faults(plan, problem=PROBLEM):
    return "; ".join(from_pool.checked(TABLES, problem, plan).faults)


def test_a_sound_plan_is_scored_from_its_tables_and_journeys(plan):
    result, found = from_pool.checked(TABLES, PROBLEM, plan)
    assert (found, result.objective, result.figures["transferring_passengers"]) == ([], 2 * 445, 150)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"passengers": [149.0]}, "demand is lost"),
        ({"board": [1, 4]}, "backwards"),
        ({"alight": [3, 5]}, "leaves its line"),
        ({"board": [4, 0], "alight": [5, 1]}, "broken"),
    ],
)
def test_spoiled_journeys_are_caught(plan, changes, fault):
    journeys = plan.journeys._replace(**{field: np.array(values) for field, values in changes.items()})
    assert fault in faults(replace(plan, journeys=journeys))


def test_too_many_transfers_are_caught(plan):
    assert "transfers" in faults(plan, PROBLEM.with_rules(max_transfers=0))


def test_too_few_trips_are_caught_with_and_without_journeys(plan):
    for journeys in (plan.journeys, None):
        assert "overloaded" in faults(Plan(np.array([2, 1]), plan.objective, journeys))


def test_a_search_that_miscounts_its_costs_is_caught(plan):
    problem = problem_of(TABLES, model="transfers")
    problem.pool.trip_cost /= 2
    assert "miscounted" in faults(Router(problem).plan(plan.trips), problem)


def test_a_plan_that_is_written_wrongly_is_caught(monkeypatch):
    publish = from_pool.publish
    monkeypatch.setattr(
        from_pool, "publish", lambda given, pool, trips, *rest: publish(given, pool, trips // 2, *rest)
    )
    with pytest.raises(CheckFailedError, match="overloaded"):
        solved(TABLES)


def test_a_bound_above_the_objective_is_a_defect_and_no_proof(monkeypatch):
    monkeypatch.setattr(from_pool, "search", lambda *_: Outcome(Plan(np.array([2, 2]), 890), 900))
    with pytest.raises(CheckFailedError, match="below the lower bound"):
        solved(TABLES)


TOWN = scenario("ABCD BE", {}, links={"AB": {"max_trips_per_hour": 4}}) | given({"old": "ABC", "spur": "CD"})


@pytest.mark.parametrize(
    ("courses", "trips", "rules", "fault"),
    [
        ({"new": "ABCD"}, 2, {}, None),
        ({"old": "ABC", "spur": "CD"}, 2, {"max_line_km": 0.5}, None),
        ({"new": "ABCD"}, 2, {"keep": ["old"]}, "line old must be kept"),
        ({"old": "ABCD"}, 2, {"keep": ["old"]}, "line old must be kept"),
        ({"new": "CBA", "spur": "CD"}, 2, {"forbid": ["old"]}, "line old is forbidden"),
        ({"new": "ABCD"}, 2, {"frequencies": [3]}, "frequency"),
        ({"new": "ABCD"}, 1.5, {}, "frequency"),
        ({"new": "ABCD"}, 5, {}, "from A to B are out of bounds"),
        ({"new": "ABD"}, 2, {}, "leaves the roads"),
        ({"new": "ABCD"}, 2, {"max_line_km": 2}, "too long"),
        ({"new": "ABCD"}, 2, {"max_vehicles": 2}, "fleet"),
        ({"new": "ABCD"}, 2, {"other": {"fleet.hours": 1.9}}, "hours"),
        ({"new": "ABCD"}, 2, {"max_cost": 484}, "costs too much"),
        ({"new": "ABC"}, 2, {}, "stop D is left without a line"),
    ],
)
def test_the_planners_rules_are_checked_on_tables(courses, trips, rules, fault):
    found = broken_rules(TOWN, given(courses, trips_per_hour=trips), settings_with(**rules), vehicles=3)
    assert [fault in sentence for sentence in found] == [True] * bool(fault)
