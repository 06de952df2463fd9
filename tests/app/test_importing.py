import json

import pytest
from typer.testing import CliRunner

from tests.formats.gtfs.feeds import write_feed
from transitplan.cli.importing import app
from transitplan.formats.scenario.read import read_scenario


@pytest.fixture
def run(tmp_path):
    (tmp_path / "demand.csv").write_text("origin,destination,passengers\nA,C,50\nGama,A,4\n")
    given = [str(write_feed(tmp_path / "feed")), "--date", "2024-05-08", "--from", "7:00", "--to", "08:00"]
    given += ["--demand", str(tmp_path / "demand.csv"), "--out", str(tmp_path / "out")]
    return lambda *more: CliRunner().invoke(app, [*given, *more])


def test_an_import_writes_a_scenario_and_lists_unmatched_stops(run, tmp_path):
    assert "'Gama' (4 passengers): not in the feed; near: Gamma (C)" in run().stdout
    assert read_scenario(tmp_path / "out").tables["demand"]["passengers"].sum() == 50
    summary = json.loads(run("--json").stdout)
    assert (summary["stops"], summary["passengers"], summary["unmatched"][0]["passengers"]) == (3, 50, 4)


def test_an_edited_file_is_replaced_only_on_request(run, tmp_path):
    (edited := tmp_path / "out/lines.csv").parent.mkdir()
    edited.write_text("mine")
    assert (run().exit_code, edited.read_text()) == (2, "mine")
    assert run("--overwrite").exit_code == 0
    assert edited.read_text() != "mine"


@pytest.mark.parametrize(
    ("option", "value"),
    [("--date", "8/5/2024"), ("--from", "seven"), ("--to", "6:00"), ("--peak-share", "10")],
)
def test_a_bad_option_is_named_and_nothing_is_written(run, tmp_path, option, value):
    result = run(option, value)
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert option in result.stderr
