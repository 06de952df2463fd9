from dataclasses import replace

import numpy as np
import pytest

import transitplan
from tests.editing import append_to
from transitplan.schemas.request import Request
from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.tasks.inputs.cases import compare_cases, run_cases, stage_case, sweep_cases
from transitplan.tasks.inputs.means import NO_OFFER, offer_needs, yardstick_of
from transitplan.tasks.inputs.warm_starts import with_warm_starts
from transitplan.tasks.outputs.limits import require_within_limits, warnings_of
from transitplan.tasks.running.local_run import ready_for, run_here


@pytest.fixture
def asking(tmp_path):
    return lambda source, **settings: Request(source=str(source), out=tmp_path / "out", settings=settings)


def test_compared_strategies_are_what_their_names_say(asking):
    cases = compare_cases(asking("three-lines", lines={"replan": True, "model": "direct"}), None)
    lines = {case.name: (case.settings.lines.replan, case.settings.lines.model) for case in cases}
    assert (lines["existing"][0], lines["sequential"], lines["transfers"]) == (
        False,
        (True, "cost"),
        (True, "transfers"),
    )


def test_on_its_own_a_strategy_can_be_refined(asking):
    (case,) = run_cases(asking("corridor-5", lines={"model": "direct"}), "timepass")
    assert (case.settings.lines.model, case.settings.timetable.model) == ("direct", "timepass")


def test_a_stages_own_command_replans_a_handoff_with_the_strategy(asking, tmp_path):
    planned = transitplan.run_stage("lines", "corridor-5", out=tmp_path / "planned")
    again, onward = (stage_case(asking(planned.path), "transfers", stage) for stage in ("lines", "route"))
    assert (again.settings.lines.model, list(again.chain.artifacts)[-1]) == ("transfers", "design")
    assert (onward.settings.lines.model, list(onward.chain.artifacts)[-1]) == ("direct", "lines")


def test_a_whole_run_is_searched_again_with_other_seeds(asking, compared):
    cases = sweep_cases(asking(compared.path), {"search.seed": np.arange(2)}, "integrated")
    assert [(case.varied, list(case.chain.artifacts)) for case in cases] == [
        ({"search.seed": seed}, ["scenario"]) for seed in (0, 1)
    ]
    assert type(cases[0].varied["search.seed"]) is int


def test_given_lines_are_held_to_the_teams_rules_by_file_and_row(tmp_path):
    folder = transitplan.init(tmp_path / "town", example="three-lines")
    append_to(folder / "scenario.yaml", "expectations: [{table: lines, column: trips_per_hour, min: 4}]")
    with pytest.raises(transitplan.InputError, match=r"lines.csv, row 4, column trips_per_hour"):
        transitplan.check(folder)


def test_a_run_is_not_written_over_its_scenario(scenario):
    with pytest.raises(transitplan.InputError, match="cannot also hold a run"):
        transitplan.run_stage("design", scenario, out=scenario)


def offers(cases):
    return {
        case.name: (case.settings.fleet.offered_vehicles, case.settings.fleet.offered_hours) for case in cases
    }


def test_the_users_limit_is_offered_to_every_plan_and_binds_all_but_todays_service(asking):
    cases = compare_cases(asking("three-lines", lines={"replan": True}, fleet={"vehicles": 30}), None)
    existing, *planned = cases
    assert (existing.name, existing.settings.fleet_limit, existing.means) == ("existing", None, None)
    assert set(offers(planned).values()) == {(30, None)}


def test_without_a_limit_or_a_service_the_means_are_what_sequential_needs(asking):
    cases = compare_cases(asking("corridor-5"), ["sequential", "timepass", "integrated"])
    sequential = replace(
        run_here(ready_for(yardstick_of(cases), "lines"), "lines"),
        score=Score(vehicles=12, vehicle_hours=9.5),
    )
    matched = with_warm_starts(offer_needs(sequential, cases))
    assert offers(matched) == {"sequential": (None, None), "timepass": (12, 9.5), "integrated": (12, 9.5)}
    assert matched[1].chain.artifacts == sequential.chain.artifacts != matched[2].chain.artifacts
    assert matched[1].simpler == ({**NO_OFFER, "timetable.model": "pesp"},)
    assert [warning for case in matched for warning in warnings_of(case, sequential.score)] == []
    (warning,) = warnings_of(matched[0], Score(vehicles=13, vehicle_hours=9.5))
    assert "needs 13 vehicles, against the 12 vehicles and 9.5 vehicle hours that sequential needs" in warning


def test_equal_means_can_be_turned_off(asking):
    cases = compare_cases(asking("corridor-5", fleet={"equal_means": False, "vehicles": 30}), None)
    assert (yardstick_of(cases), set(offers(cases).values())) == (None, {(None, None)})


def test_a_sweep_over_the_fleet_spends_each_fleet_beside_todays_service(asking):
    cases = sweep_cases(asking("three-lines", lines={"replan": True}), {"fleet.vehicles": [20, 30]}, None)
    assert [vehicles for vehicles, _ in offers(cases).values()] == [20, 30, None]
    assert cases[-1].name == "existing"


def test_a_plan_beyond_the_users_limit_is_no_plan():
    settings = override(Settings(), {"fleet.hours": 10}, "test")
    require_within_limits(Score(vehicle_hours=10), settings)
    with pytest.raises(transitplan.InfeasibleError, match=r"10\.5 vehicle hours, and fleet\.hours is 10"):
        require_within_limits(Score(vehicle_hours=10.5), settings)


def test_a_timetable_starts_only_from_those_that_the_comparison_has_on_the_same_lines(asking):
    cases = with_warm_starts(compare_cases(asking("corridor-5"), ["timepass", "sequential", "transfers"]))
    assert [case.simpler for case in cases] == [({"timetable.model": "pesp"},), (), ()]
