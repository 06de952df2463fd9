import json
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import transitplan
from tests.editing import append_to, set_cell
from transitplan import InputError

QUICK = {"search.time_limit_seconds": 0.5}


def artifacts(run):
    (case,) = json.loads((Path(run) / "run.json").read_text())["cases"].values()
    return case["artifacts"]


@pytest.fixture
def timetabled(compared, tmp_path):
    transitplan.export("handoff", compared, tmp_path / "sent", strategy="sequential", stage="timetable")
    return tmp_path / "sent"


@pytest.mark.parametrize("name", ["sent", "sent.zip"])
def test_another_team_checks_a_handoff_and_continues_from_it(scenario, tmp_path, prefect_server, name):
    first = transitplan.run_stage(
        "lines", scenario, out=tmp_path / "first", settings={"lines.model": "direct"}
    )
    planned = artifacts(first)["lines"]
    transitplan.export("handoff", first, tmp_path / name)
    for folder in (scenario, first):
        shutil.rmtree(folder)
    assert "lineage hold" in transitplan.check(tmp_path / name)[-1]
    second = transitplan.run(tmp_path / name, out=tmp_path / "second", strategy="timepass", settings=QUICK)
    assert artifacts(second)["lines"] == planned
    assert second.stage("assign")["objective"] > 0


def test_one_artifact_of_a_run_is_an_input_too(timetabled, tmp_path):
    lines = timetabled / "artifacts" / artifacts(timetabled)["lines"]
    assert list(artifacts(transitplan.run_stage("assign", lines, out=tmp_path / "out")))[-2:] == [
        "lines",
        "assign",
    ]
    alone = shutil.copytree(lines, tmp_path / "alone" / lines.name)
    assert "lineage is not checked" in transitplan.check(alone)[-1]


def test_an_artifact_from_another_run_breaks_the_lineage(timetabled, tmp_path):
    other = transitplan.run_stage(
        "lines", "metro-cross", out=tmp_path / "other", settings={"vehicle.capacity": 200}
    )
    shutil.copytree(other.path / "artifacts", timetabled / "artifacts", dirs_exist_ok=True)
    record = timetabled / "run.json"
    record.write_text(record.read_text().replace(artifacts(timetabled)["lines"], artifacts(other)["lines"]))
    with pytest.raises(InputError, match="broken lineage"):
        transitplan.run_stage("assign", timetabled, out=tmp_path / "out")


def test_a_line_plan_edited_in_excel_is_recorded_and_all_after_it_is_recomputed(compared, tmp_path):
    transitplan.export("lines", compared, tmp_path / "plan.xlsx", strategy="sequential")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    book["lines"]["B2"] = 12
    book.save(tmp_path / "plan.xlsx")
    run = transitplan.run(
        compared, out=tmp_path / "out", strategy="sequential", edited=tmp_path / "plan.xlsx"
    )
    line = book["lines"]["A2"].value
    assert run.stage("lines")["edited"]
    assert run.table("events").groupby("line_id")["repetition"].max()[line] == 12
    assert run.summary()["cost"].iloc[0] > compared.summary().loc["sequential", "cost"]
    assert "lines (edited)" in transitplan.check(run)[0]
    with pytest.raises(InputError, match="would discard the edited"):
        transitplan.run(run, out=tmp_path / "later", settings={"vehicle.capacity": 50})


def test_a_bad_edit_is_refused_with_all_its_faults_by_row(timetabled, tmp_path):
    transitplan.export("lines", timetabled, edit := tmp_path / "edit")
    set_cell(edit / "lines.csv", 2, "trips_per_hour", -4)
    set_cell(edit / "line_stops.csv", 3, "stop_id", "Nowhere")
    with pytest.raises(InputError) as refusal:
        transitplan.run(timetabled, out=tmp_path / "out", edited=edit)
    places = [(Path(fault.file).name, fault.row, fault.column) for fault in refusal.value.faults]
    assert places == [("lines.csv", 2, "trips_per_hour"), ("line_stops.csv", 3, "stop_id")]
    assert not (tmp_path / "out" / "run.json").exists()


def test_a_timetable_can_be_shifted_but_not_broken(timetabled, tmp_path):
    transitplan.export("timetable", timetabled, file := tmp_path / "times.csv")
    times = pd.read_csv(file)
    times.assign(minute=times["minute"] + 7).to_csv(file, index=False)
    before = transitplan.open_run(timetabled)
    after = transitplan.run_stage("timetable", timetabled, out=tmp_path / "out", edited=file)
    assert after.stage("timetable")["edited"]
    assert after.stage("timetable")["objective"] == pytest.approx(before.stage("timetable")["objective"])
    assert not after.table("timetable").equals(before.table("timetable"))
    set_cell(file, 3, "minute", times["minute"][1] + 8)
    with pytest.raises(InputError, match=r"times.csv, row 3: the drive from event .* takes \d+ minutes"):
        transitplan.run_stage("assign", timetabled, out=tmp_path / "out", edited=file)


def test_a_metro_schedule_scores_the_same_when_handed_back(tmp_path):
    run = transitplan.run_stage("short-turn", "metro-6", out=tmp_path / "run", settings=QUICK)
    transitplan.export("schedule", run, tmp_path / "schedule.xlsx")
    back = transitplan.run_stage(
        "short-turn", "metro-6", out=tmp_path / "back", edited=tmp_path / "schedule.xlsx"
    )
    assert back.stage("short-turn")["objective"] == pytest.approx(run.stage("short-turn")["objective"])


def test_a_teams_expectation_stops_the_flow_or_warns(scenario, tmp_path):
    rule = "{name: every 2 minutes, table: lines, column: trips_per_hour, min: 30, severity: warning}"
    append_to(scenario / "scenario.yaml", f"expectations: [{rule}]")
    run = transitplan.run_stage("lines", scenario, out=tmp_path / "out")
    assert "every 2 minutes" in run.to_dict()["strategies"]["sequential"]["warnings"][0]
    (scenario / "scenario.yaml").write_text(
        (scenario / "scenario.yaml").read_text().replace("warning", "error")
    )
    with pytest.raises(InputError, match=r"row 1, column trips_per_hour.*at least 30"):
        transitplan.run_stage("route", scenario, out=tmp_path / "out")
    assert not list(tmp_path.glob("out/artifacts/route-*"))


def test_an_edited_schedule_is_never_dropped_silently(tmp_path):
    run = transitplan.run_stage("short-turn", "metro-6", out=tmp_path / "run", settings=QUICK)
    transitplan.export("schedule", run, tmp_path / "edit")
    with pytest.raises(InputError, match="would discard the edited result of `short-turn`"):
        transitplan.run(run, out=tmp_path / "out", edited=tmp_path / "edit")
    assigned = transitplan.run_stage("assign", run, out=tmp_path / "out", edited=tmp_path / "edit")
    assert assigned.stage("short-turn")["edited"]


def test_two_files_for_one_edited_table_are_refused(timetabled, tmp_path):
    transitplan.export("lines", timetabled, edit := tmp_path / "edit")
    pd.read_csv(edit / "lines.csv").to_excel(edit / "lines.xlsx", index=False)
    with pytest.raises(InputError, match="both give the table lines"):
        transitplan.run(timetabled, out=tmp_path / "out", edited=edit)
