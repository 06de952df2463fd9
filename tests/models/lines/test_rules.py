import pytest

from tests.models.lines.cases import given, plan, scenario, service
from transitplan.schemas.errors import InfeasibleError, InputError

MODELS = pytest.mark.parametrize("model", ["cost", "direct", "transfers"])
NETWORKS = pytest.mark.parametrize("paths", ["ABC", "ABC BD"], ids=["corridor", "branching"])


@MODELS
@NETWORKS
def test_frequencies_are_rounded_up_to_allowed_values(model, paths):
    assert service(plan(scenario(paths, {"AC": 250}), model=model, frequencies=[2, 4, 6])) == {"ABC": 4}


@MODELS
@NETWORKS
def test_a_kept_line_runs_though_nobody_needs_it(model, paths):
    tables = scenario(paths, {"AB": 50}) | given({"old": "BC"})
    assert service(plan(tables, model=model, replan=True, keep=["old"])) == {"BC": 1, "AB": 1}


@MODELS
@NETWORKS
def test_a_forbidden_line_does_not_return_under_another_name(model, paths):
    tables = scenario(paths, {"AB": 50}) | given({"old": "BA"})
    result = plan(tables, model=model, replan=True, forbid=["old"])
    assert set(service(result)) in ({"ABC"}, {"ABD"})


@MODELS
@NETWORKS
def test_a_link_gets_its_minimum_service(model, paths):
    tables = scenario(paths, {"AB": 50}, links={"BC": {"min_trips_per_hour": 3}})
    assert service(plan(tables, model=model)) == {"ABC": 3}


@MODELS
def test_a_links_maximum_makes_lines_end_before_it(model):
    tables = scenario("ABC", {"AB": 500, "AC": 50}, links={"BC": {"max_trips_per_hour": 2}})
    trips = service(plan(tables, model=model))
    assert [sum(count for course, count in trips.items() if link in course) for link in ("AB", "BC")] == [
        6,
        1,
    ]


def test_passengers_go_round_a_link_that_is_full():
    tables = scenario(
        "ABD ACD", {"AD": 300}, links={link: {"max_trips_per_hour": 2} for link in ("AB", "AC")}
    )
    assert sum((trips := service(plan(tables, model="transfers"))).values()) == 3
    assert set(trips) == {"ABD", "ACD"}


@MODELS
def test_a_fleet_cap_buys_a_dearer_plan_with_fewer_vehicles(model):
    tables = scenario("ABC", {"AB": 1100, "AC": 100})
    free, capped = plan(tables, model=model), plan(tables, model=model, max_vehicles=7)
    assert (free.figures["vehicles"], capped.figures["vehicles"]) == (10, 6)
    assert capped.figures["cost"] > free.figures["cost"]


def test_a_cost_cap_makes_passengers_transfer():
    tables = scenario("AXB XC", {"AB": 50, "AC": 40, "BC": 10})
    free, capped = (plan(tables, model="transfers", cost_weight=0.001, max_cost=cap) for cap in (None, 1000))
    assert (free.figures["transferring_passengers"], capped.figures["transferring_passengers"]) == (0, 10)
    assert capped.figures["cost"] <= 1000


@MODELS
@pytest.mark.parametrize("cap", [{"max_vehicles": 2}, {"max_cost": 400}])
def test_too_low_a_cap_is_answered_with_what_would_do(model, cap):
    with pytest.raises(InfeasibleError, match=r"needs 3 vehicles and costs 485\.00\. Raise lines\.max_"):
        plan(scenario("ABC", {"AC": 300}), model=model, **cap)


def test_an_unknown_line_is_refused_with_the_nearest_id():
    with pytest.raises(InputError, match="Did you mean 'A-C'"):
        plan(scenario("ABC", {"AC": 1}), keep=["A-C2"])


def test_a_line_cannot_be_both_kept_and_forbidden():
    with pytest.raises(InputError, match="both keep and forbid"):
        plan(scenario("ABC", {"AC": 1}), keep=["A-C"], forbid=["A-C"])
