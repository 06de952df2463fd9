import numpy as np
import pytest

import transitplan
from tests.editing import append_to
from transitplan.schemas.request import Request
from transitplan.tasks.inputs.cases import compare_cases, run_cases, stage_case, sweep_cases


@pytest.fixture
def asking(tmp_path):
    return lambda source, **settings: Request(source=str(source), out=tmp_path / "out", settings=settings)


def test_compared_strategies_are_what_their_names_say(asking):
    cases = compare_cases(asking("three-lines", lines={"replan": True, "model": "direct"}), None)
    lines = {case.name: (case.settings.lines.replan, case.settings.lines.model) for case in cases}
    assert (lines["existing"][0], lines["sequential"], lines["integrated"]) == (
        False,
        (True, "cost"),
        (True, "transfers"),
    )


def test_on_its_own_a_strategy_can_be_refined(asking):
    (case,) = run_cases(asking("corridor-5", lines={"model": "direct"}), "timepass")
    assert (case.settings.lines.model, case.settings.timetable.model) == ("direct", "timepass")


def test_a_stages_own_command_replans_a_handoff_with_the_strategy(asking, tmp_path):
    planned = transitplan.run_stage("lines", "corridor-5", out=tmp_path / "planned")
    again, onward = (stage_case(asking(planned.path), "integrated", stage) for stage in ("lines", "route"))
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
