import json

import pytest
from typer.testing import CliRunner

from tests.formats.gtfs.feeds import write_feed
from tests.formats.refusals import faults_of
from transitplan import import_gtfs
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
    [
        ("--date", "8/5/2024"),
        ("--from", "seven"),
        ("--to", "6:00"),
        ("--peak-share", "10"),
        ("--walk-km", "800"),
        ("--columns", "orign=x"),
        ("--where", "month"),
    ],
)
def test_a_bad_option_is_named_and_nothing_is_written(run, tmp_path, option, value):
    result = run(option, value)
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert option in result.stderr


@pytest.fixture
def imported(tmp_path):
    """The summary and the scenario, from the texts of files by option."""

    def with_files(files, **options):
        for option, text in files.items():
            (tmp_path / option).write_text(text)
        paths = {option: tmp_path / option for option in files}
        window = {"date": "2024-05-08", "start": "07:00", "end": "08:00", "overwrite": True}
        summary = import_gtfs(write_feed(tmp_path / "feed"), tmp_path / "out", **window, **paths, **options)
        return summary, read_scenario(tmp_path / "out")

    return with_files


def test_an_import_ends_with_an_account_of_the_service(run):
    lines = [" ".join(line.split()) for line in run("--peak-share", "0.5").stdout.splitlines()]
    assert lines[-6:-1] == [
        "routes 1 1",
        "trips 2 2",
        "vehicle hours 0.3 0.3",
        "peak vehicles 1 1",
        "passengers: 50 in demand.csv, of whom 25 travel in the planned hour",
    ]


def test_columns_and_rows_are_chosen_on_the_command_line(run, tmp_path):
    (tmp_path / "demand.csv").write_text('m,"p, 1",p2,k\nMay,A,C,5\nJune,A,C,7\nJuly,A,C,11\n')
    options = "--columns", "origin=p, 1,destination=p2", "--columns", "passengers=k", "--where", "m=May"
    assert json.loads(run(*options, "--where", "m=july", "--json").stdout)["passengers"] == 16


def test_counts_become_an_estimate_that_says_so_until_it_is_replaced(imported):
    counts = "stop,lat,lon,ons,offs\nA,50,8,100,20\nold,50.0101,8,30,30\nC,50.04,8,20,100\nfar,51,8,9,0\n"
    assert "--peak-share" in faults_of(imported, {"boardings": counts})[0].remedy
    summary, scenario = imported({"boardings": counts}, peak_share=0.1)
    fit = scenario.tables["estimate_fit"].query("kind == 'boardings'").set_index("stop_id")
    assert fit["modelled"].to_dict() == pytest.approx({"A": 10, "B": 3, "C": 2}, rel=0.05)
    assert summary["planned_passengers"] == pytest.approx(15, rel=0.01)
    assert [stop["stop"] for stop in summary["unmatched"]] == ["far"]
    assert all(words in " ".join(summary["notes"]) for words in ("AN ESTIMATE", "go to the nearest stop"))
    summary, scenario = imported({"demand": "origin,destination,passengers\nA,C,50\n"})
    assert (summary["estimate"], len(scenario.tables.get("estimate_fit", ()))) == (None, 0)


def test_zones_are_joined_to_the_stops_within_a_walk_and_never_taken_for_them(imported):
    zones = "zone,lat,lon\nA,50.04,8.001\nB,50.004,8\nC,51,8\n"
    summary, scenario = imported({"zones": zones, "demand": ",A,B,C\nA,0,30,5\nB,9,0,0\nC,0,0,0\n"})
    walks = scenario.tables["links"].query("mode == 'walk'").set_index(["from_stop", "to_stop"])["minutes"]
    expected = {("zone-A", "C"): 1.29, ("zone-B", "A"): 8.01, ("zone-B", "B"): 12.01}
    assert walks.to_dict() == pytest.approx(expected, abs=0.02)
    assert set(scenario.tables["demand"]["origin"]) == {"zone-A", "zone-B"}
    assert (summary["stops"], summary["zones"], summary["passengers"]) == (3, 3, 44)
    assert "Zones out of reach (1): zone-C. Their 5 passengers" in " ".join(summary["notes"])
