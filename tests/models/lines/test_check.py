from dataclasses import replace

import numpy as np
import pytest

from tests.models.lines.cases import pool, problem_of, scenario
from transitplan.models.lines.check import check
from transitplan.models.lines.problem import Plan
from transitplan.models.lines.routed.router import Router
from transitplan.schemas.errors import CheckFailedError

TABLES = scenario("ABC", {"AC": 150}) | pool({"west": "AB", "east": "BC"})
PROBLEM = problem_of(TABLES, model="transfers")


@pytest.fixture
def plan():
    return Router(PROBLEM).plan(np.array([2, 2]))


def test_a_sound_plan_is_scored_from_its_journeys(plan):
    assert check(PROBLEM, plan) == (2 * 445, 150)


@pytest.mark.parametrize(
    ("field", "values", "fault"),
    [
        ("passengers", [149.0], "demand is lost"),
        ("board", [4, 0], "backwards"),
        ("alight", [3, 5], "overloaded"),
    ],
)
def test_spoiled_journeys_are_caught(plan, field, values, fault):
    journeys = plan.journeys._replace(**{field: np.array(values)})
    with pytest.raises(CheckFailedError, match=fault):
        check(PROBLEM, replace(plan, journeys=journeys))


def test_rides_that_do_not_join_up_are_caught(plan):
    journeys = plan.journeys._replace(board=plan.journeys.board[::-1], alight=plan.journeys.alight[::-1])
    with pytest.raises(CheckFailedError, match="broken"):
        check(PROBLEM, replace(plan, journeys=journeys))


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        ({"frequencies": (3,)}, "frequency"),
        ({"max_vehicles": 1}, "fleet"),
        ({"max_cost": 800}, "costs too much"),
        ({"max_transfers": 0}, "transfers"),
    ],
)
def test_a_broken_rule_is_caught(plan, rule, fault):
    with pytest.raises(CheckFailedError, match=fault):
        check(PROBLEM.with_rules(**rule), plan)


def test_too_few_trips_are_caught_with_and_without_journeys(plan):
    for journeys in (plan.journeys, None):
        with pytest.raises(CheckFailedError, match="overloaded"):
            check(PROBLEM, Plan(np.array([2, 1]), plan.objective, journeys))
