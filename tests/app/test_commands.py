import json
import subprocess
import sys

import pytest

from tests.editing import append_to, replace_in, set_cell
from transitplan.api import planning
from transitplan.tasks.inputs.locating import examples

BAD_INPUTS = {
    "missing file": (lambda s: (s / "demand.csv").unlink(), ["demand.csv", "missing"]),
    "missing column": (lambda s: replace_in(s / "links.csv", "minutes", "other"), ["links.csv", "minutes"]),
    "unknown stop": (
        lambda s: set_cell(s / "demand.csv", 5, "origin", "W22"),
        ["demand.csv, row 5, column origin", "Did you mean 'W2'"],
    ),
    "negative": (lambda s: set_cell(s / "links.csv", 3, "minutes", -2), ["links.csv, row 3, column minutes"]),
    "infinite": (lambda s: set_cell(s / "demand.csv", 4, "passengers", "inf"), ["row 4, column passengers"]),
    "bounds": (
        lambda s: set_cell(s / "links.csv", 2, "max_minutes", 1),
        ["row 2, column max_minutes", "above"],
    ),
    "repeated stop": (
        lambda s: append_to(s / "stops.csv", "C,Again,0,0,stop"),
        ["stops.csv, row 11", "once"],
    ),
    "disconnected": (
        lambda s: replace_in(s / "links.csv", "C,S1,3,2.1\n", ""),
        ["stops.csv, row 9, column stop_id", "disconnected", "links.csv"],
    ),
    "unknown setting": (lambda s: append_to(s / "scenario.yaml", "lnes: {}"), ["scenario.yaml", "'lines'"]),
    "unknown column in an expectation": (
        lambda s: append_to(s / "scenario.yaml", "expectations: [{table: lines, column: trips, min: 1}]"),
        ["expectation 1", "trips_per_hour"],
    ),
}


@pytest.mark.parametrize("fault", BAD_INPUTS)
def test_bad_input_is_named_before_any_server_starts(command, scenario, monkeypatch, fault):
    harm, expected = BAD_INPUTS[fault]
    harm(scenario)
    monkeypatch.setattr(planning, "PrefectServer", lambda: pytest.fail("a server was started"))
    for name in ("compare", "check"):
        result = command(name, scenario)
        assert (result.exit_code, result.stdout) == (2, "")
        assert [part for part in expected if part not in result.stderr] == []


def test_a_disconnected_network_can_be_allowed_and_its_demand_is_counted(command, scenario):
    replace_in(scenario / "links.csv", "S1,S2,3,1.7\n", "")
    replace_in(scenario / "stops.csv", "-2.1,stop", "-2.1,terminal")
    result = command("assign", scenario, "--set", "demand.allow_disconnected=true", "--json")
    passengers = json.loads(result.stdout)["passengers"]
    assert passengers["unreachable"] == 2 * 3 * 46 * 4
    assert passengers["served"] + passengers["unreachable"] == passengers["input"]


def test_an_infeasible_model_exits_with_3(command):
    result = command("lines", "corridor-5", "--set", "vehicle.capacity=10")
    assert result.exit_code == 3
    assert "S1" in result.stderr


def test_json_is_all_that_a_stage_prints(command):
    result = command("lines", "corridor-5", "--json")
    facts = json.loads(result.stdout)
    assert (facts["status"], facts["objective"], facts["bound"]) == ("optimal", 1885, pytest.approx(1885))
    assert facts["gap"] == pytest.approx(0, abs=1e-6)
    assert result.stderr == ""


def test_a_stage_with_nothing_to_do_says_why(command):
    facts = json.loads(command("design", "corridor-5", "--json").stdout)
    assert (facts["status"], facts["objective"]) == ("skipped", None)
    assert facts["notes"]


def test_an_unknown_example_or_strategy_gets_a_suggestion(command):
    assert "Did you mean 'seville'" in command("run", "sevile").stderr
    assert "Did you mean 'timepass'" in command("run", "corridor-5", "--strategy", "timpass").stderr


@pytest.mark.parametrize(
    ("arguments", "file"),
    [
        (("compare", "metro-cross", "--out"), "report.html"),
        (("design", "metro-cross", "--out"), "run.json"),
        (("init",), "stops.csv"),
    ],
)
def test_files_that_are_not_ours_are_never_overwritten(command, tmp_path, arguments, file):
    (tmp_path / file).write_text("mine")
    result = command(*arguments, tmp_path)
    assert (result.exit_code, (tmp_path / file).read_text()) == (2, "mine")
    assert file in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == [file]


def test_a_timetable_that_was_changed_by_hand_is_not_ours_any_more(command, tmp_path):
    arguments = ("timetable", "metro-cross", "--time-limit", 0.3, "--out", tmp_path)
    assert [command(*arguments).exit_code for _ in range(2)] == [0, 0]
    append_to(tmp_path / "Timetable.csv", "# mine")
    assert command(*arguments).exit_code == 2


def test_help_imports_no_heavy_library():
    program = "import sys, transitplan.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert not {"pandas", "numpy", "prefect", "great_expectations", "pydantic"} & set(loaded.split())


@pytest.mark.parametrize("example", examples())
def test_every_bundled_example_is_valid(command, example):
    assert command("check", example).stdout.endswith(f"{example} is valid.\n")
