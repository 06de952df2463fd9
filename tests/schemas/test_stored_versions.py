"""Runs that earlier releases stored. The files are never regenerated."""

import zipfile
from pathlib import Path

import pytest

import transitplan

VERSION_1 = Path(__file__).parents[1] / "stored" / "version-1.zip"


def test_a_version_1_run_opens_whole(tmp_path):
    assert "lineage hold" in transitplan.check(VERSION_1)[-1]
    run = transitplan.open_run(VERSION_1)
    with zipfile.ZipFile(VERSION_1) as archive:
        names = {Path(name).stem for name in archive.namelist() if name.endswith(".parquet")}
    assert {"lines", "timetable", "services", "segment_loads"} < names
    assert all(len(run.table(name).columns) for name in names)
    assert run.table("demand")["passengers"].sum() == run.stage("assign")["passengers"]["input"] == 8240
    assert "Metro cross" in transitplan.write_report(VERSION_1, tmp_path / "report.html").read_text("utf-8")


def test_a_version_1_run_can_be_continued(tmp_path):
    again = transitplan.run_stage("assign", VERSION_1, out=tmp_path)
    stored = transitplan.open_run(VERSION_1)
    assert again.stage("assign")["objective"] == pytest.approx(stored.stage("assign")["objective"], rel=1e-3)


def test_a_run_of_a_newer_format_is_refused(command, tmp_path):
    with zipfile.ZipFile(VERSION_1) as archive:
        archive.extractall(tmp_path / "run")
    record = tmp_path / "run" / "run.json"
    record.write_text(record.read_text().replace('"format_version": 1', '"format_version": 99'))
    for arguments in (("check", "run"), ("assign", "run"), ("design", "two-lines", "--out", "run")):
        result = command(*arguments)
        assert (result.exit_code, "Upgrade transitplan" in result.stderr) == (2, True)
