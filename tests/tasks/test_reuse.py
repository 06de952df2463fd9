import shutil

import pytest

import transitplan
from tests.editing import replace_in, set_cell
from transitplan.tasks.monitor import Monitor
from transitplan.tasks.running import job


class Recorder(Monitor):
    def __init__(self):
        super().__init__()
        self.computed = []

    def finished(self, label, manifest, *, reused):
        self.computed += [] if reused else [manifest.stage]


@pytest.fixture
def computed(scenario, tmp_path):
    """The stages that a repeated `assign` has to compute."""

    def again(**settings):
        recorder = Recorder()
        transitplan.run_stage("assign", scenario, out=tmp_path / "out", settings=settings, _monitor=recorder)
        return recorder.computed

    assert again() == ["design", "lines", "assign"]
    return again


def test_nothing_is_recomputed_when_nothing_changed(computed, scenario):
    (scenario / "links.csv").write_text((scenario / "links.csv").read_text().replace(",", ";"))
    assert computed(name="Another title", search={"threads": 1}) == []


def test_a_setting_recomputes_only_the_stages_that_read_it(computed):
    assert computed(assignment={"wait_factor": 1}) == ["assign"]


def test_a_stage_whose_input_comes_out_the_same_is_reused(computed):
    assert computed(lines={"fixed_cost": 425.5}) == ["lines"]


def test_changed_data_is_planned_again(computed, scenario):
    set_cell(scenario / "demand.csv", 2, "passengers", 500)
    assert computed() == ["design", "lines", "assign"]


def test_changed_code_recomputes_its_stage(computed, monkeypatch):
    real = job.code_hash
    monkeypatch.setattr(job, "code_hash", lambda package: real(package) + "new" * ("assign" in package))
    assert computed() == ["assign"]


def test_a_corrupted_or_deleted_artifact_is_rebuilt(computed, tmp_path):
    next(tmp_path.glob("out/artifacts/lines-*/lines.parquet")).write_bytes(b"broken")
    shutil.rmtree(next(tmp_path.glob("out/artifacts/assign-*")))
    with pytest.raises(transitplan.InputError, match="damaged"):
        transitplan.check(tmp_path / "out")
    assert computed() == ["lines", "assign"]
    assert "hold" in transitplan.check(tmp_path / "out")[-1]


def test_a_cycle_keeps_earlier_runs_and_says_what_changed(computed, tmp_path):
    computed(demand={"scale": 1.6})
    earlier, _ = sorted(tmp_path.glob("out/history/*.json"))
    changes = transitplan.diff(earlier, tmp_path / "out")
    assert changes == transitplan.open_run(tmp_path / "out").to_dict()["changes"]
    said = "\n".join(changes)
    assert all(
        words in said for words in ("demand.scale: 1.0 -> 1.6", "trips an hour", "cost: ", "travel time")
    )
    assert transitplan.diff(earlier, earlier) == []


def test_renaming_a_stop_repeats_no_search(tmp_path):
    town = transitplan.init(tmp_path / "town", example="seville")
    options = {"out": tmp_path / "out", "settings": {"search.time_limit_seconds": 0.3}}
    built = transitplan.run_stage("lines", town, **options).table("stops").iloc[0]
    replace_in(town / "stops.csv", built["name"], "Elsewhere")
    run = transitplan.run_stage("lines", town, **options, _monitor=(recorder := Recorder()))
    assert recorder.computed == []
    assert run.table("stops").set_index("stop_id")["name"][built["stop_id"]] == "Elsewhere"
    assert "lineage hold" in transitplan.check(run)[-1]


@pytest.mark.parametrize("server", ["the user's", "embedded"])
def test_an_unchanged_comparison_validates_scores_and_draws_nothing(compared, tmp_path, monkeypatch, server):
    out = shutil.copytree(compared.path, tmp_path / "out")
    dear = ["tasks.inputs.intake.validate", "tasks.running.stage_run.validate", "tasks.pipeline.score"]
    dear.append("tasks.outputs.readable_files.report_file")
    if server == "embedded":
        monkeypatch.setenv("TRANSITPLAN_EMBEDDED", "1")
        dear.append("api.planning.PrefectServer")
    for name in dear:
        monkeypatch.setattr(f"transitplan.{name}", None)
    again = transitplan.compare("metro-cross", out=out, settings={"search.time_limit_seconds": 1})
    assert again.to_dict()["changes"] == ["nothing changed"]
    assert again.summary().equals(compared.summary())
    assert (out / "report.html").read_bytes() == (compared.path / "report.html").read_bytes()
