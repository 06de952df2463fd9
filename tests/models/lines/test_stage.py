import threading

import pytest

from tests.models.lines.cases import given, plan, pool, scenario, service, settings_with
from transitplan.models import lines
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.result import Status

MODELS = pytest.mark.parametrize("model", ["cost", "direct", "transfers"])
WALK = {"mode": "walk", "minutes": 2}


def loads(result):
    rows = result.tables["planned_loads"].itertuples()
    return {row.from_stop + row.to_stop: (row.passengers, row.capacity) for row in rows}


@MODELS
def test_a_corridor_carries_each_pairs_busier_direction_and_reports_both(model):
    result = plan(scenario("ABC", {"AC": 60, "BA": 70}), model=model)
    assert loads(result) == {"AB": (60, 200), "BC": (60, 200), "BA": (70, 200), "CB": (0, 200)}


@MODELS
def test_elsewhere_capacity_holds_for_each_direction(model):
    assert service(plan(scenario("ABC BD", {"AC": 60, "BA": 70}), model=model)) == {"ABC": 1}


@MODELS
def test_one_way_links_get_a_route_that_comes_back(model):
    ring = {link: {"one_way": True} for link in ("AB", "BC", "CA")}
    result = plan(scenario("", {"CB": 10}, links=ring), model=model)
    assert set(loads(result)) == set(ring) and result.tables["patterns"]["route_id"].tolist() == ["L1", "L1"]
    assert (result.figures["cost"], result.figures["lines"], result.figures["vehicles"]) == (425 + 15, 1, 1)


@MODELS
def test_passengers_walk_from_and_to_zones_but_never_through_one(model):
    walks = dict.fromkeys(("YA", "CZ", "AW", "WC"), WALK)
    tables = scenario("ABC", {"YZ": 150, "YA": 500}, links=walks, kinds=dict.fromkeys("WYZ", "zone"))
    result = plan(tables, model=model)
    assert service(result) == {"ABC": 2} and loads(result)["BC"] == (150, 200)


@MODELS
def test_unreachable_pairs_are_left_out(model):
    assert service(plan(scenario("AB CD", {"AB": 10, "AD": 900}), model=model)) == {"AB": 1}


@MODELS
@pytest.mark.parametrize("paths", ["ABC", "ABC BD", ""])
def test_without_passengers_no_line_runs(model, paths):
    result = plan(scenario(paths, {"AC": 0}), model=model)
    assert (result.status, result.objective, len(result.tables["patterns"])) == (Status.OPTIMAL, 0, 0)


def test_nobody_is_sent_on_a_long_detour_to_save_a_line():
    tables = scenario("ABCD AD", {"AD": 10, "BC": 10, "AB": 10, "CD": 10}) | pool({"1": "ABCD", "2": "AD"})
    assert set(service(plan(tables, model="transfers"))) == {"ABCD", "AD"}
    assert set(service(plan(tables, model="transfers", max_detour=3))) == {"ABCD"}


def test_fractional_passengers_can_fill_half_places():
    tables = scenario("AB", {"AB": 5}) | pool({"1": "AB", "2": "AB"})
    rules = {"model": "direct", "capacity": 2.5, "fixed_cost": 0, "max_frequency": 1}
    assert plan(tables, whole_passengers=False, **rules).objective == 20


def test_frequencies_are_per_period_and_written_per_hour():
    result = plan(scenario("AB", {"AB": 300}), other={"period_minutes": 120})
    assert service(result) == {"AB": 1.5} and result.figures["cost"] == 425 + 3 * 10


def test_a_bound_for_a_generated_pool_says_so():
    assert "generated pool" in plan(scenario("ABC BD", {"AC": 1})).notes[0]
    assert plan(scenario("ABC", {"AC": 1})).notes == ()


@MODELS
@pytest.mark.parametrize("paths", ["ABC", "ABC BD"])
def test_an_interrupt_still_gives_a_checked_plan(model, paths):
    interrupt = threading.Event()
    interrupt.set()
    result = lines.solve(
        scenario(paths, {"AC": 150}), settings_with(model=model), Deadline(interrupt=interrupt)
    )
    assert (result.status, service(result)) == (Status.FEASIBLE, {"ABC": 2})
    assert 0 < result.bound < result.objective


def test_given_lines_are_handed_on_with_their_figures_and_overload_is_a_note():
    result = plan(scenario("ABC", {"AC": 500}) | given({"red": "ABC"}))
    assert result.status == Status.SKIPPED and "2 of 4 links" in result.notes[1]
    assert result.figures == {
        "cost": 425 + 2 * 20,
        "lines": 1,
        "vehicles": 2,
        "vehicle_hours": pytest.approx(4 / 3),
    }
    assert result.tables["lines"][["capacity", "mode"]].to_numpy().tolist() == [[100, "bus"]]
    assert len(result.tables["pattern_stops"]) == 6


def test_a_line_that_follows_a_pool_line_has_its_costs_and_any_other_the_pools_average():
    tables = (
        scenario("ABC", {}) | given({"a": "CBA", "b": "AB"}) | pool({"p": "ABC"}, trip_cost=7, fixed_cost=1)
    )
    assert lines.cost(tables, settings_with()) == (1 + 2 * 7) + (1 + 2 * 3.5)
