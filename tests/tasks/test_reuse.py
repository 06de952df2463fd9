import shutil

import pytest

import transitplan
from tests.editing import set_cell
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
