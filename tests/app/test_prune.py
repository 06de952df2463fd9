import json

import pytest
from typer.testing import CliRunner

from transitplan.cli import pruning
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.manifest import Manifest
from transitplan.schemas.store.run_folder import RunFolder
from transitplan.schemas.store.run_record import CaseRecord, RunRecord


def publish(place, name, day):
    draft = Manifest(id=name, stage="lines", created=f"2026-01-0{day}", made_by="a test", status="optimal")
    return Store.at(place).publish(draft, {}).id


def save(folder, day, *names, steps=()):
    case = CaseRecord(
        settings={},
        artifacts={name: publish(folder / "artifacts", name, day) for name in names},
        steps=[publish(folder / "artifacts", name, day) for name in steps],
    )
    record = RunRecord(
        made_by="transitplan", created=f"2026-01-0{day}", title="", command="run", cases={"a": case}
    )
    RunFolder(folder).save(record, {})


def left(store):
    return sorted(path.name.split("-")[0] for path in store.iterdir())


def prune(*arguments):
    return CliRunner().invoke(pruning.app, list(map(str, arguments)))


@pytest.fixture
def run(tmp_path):
    """Two runs, and what a failed one left between them."""
    save(tmp_path / "run", 1, "both", "old")
    publish(tmp_path / "run/artifacts", "orphan", 2)
    save(tmp_path / "run", 3, "both", "new", steps=["step"])
    return tmp_path / "run"


def test_every_run_stays_whole_unless_keep_is_given(run):
    assert prune(run).stdout.startswith("Removed 0 earlier runs and 1 artifact (")
    assert left(run / "artifacts") == ["both", "new", "old", "step"]
    assert prune(run, "--keep", 1).stdout.startswith("Removed 1 earlier run and 1 artifact (")
    assert left(run / "artifacts") == ["both", "new", "step"]
    assert {record.created for record in RunFolder(run).records().values()} == {"2026-01-03"}


def test_a_dry_run_removes_nothing(run):
    before = sorted(run.rglob("*.json"))
    told = json.loads(prune(run, "--keep", 1, "--dry-run", "--json").stdout)
    assert (told["runs"], len(told["artifacts"]), sorted(run.rglob("*.json"))) == (1, 2, before)


def test_the_stages_of_a_run_under_way_and_other_peoples_files_stay(run):
    publish(run / "artifacts", "later", 4)
    (next(run.glob("artifacts/orphan-*")) / "notes.txt").write_text("mine")
    (run / "artifacts/folder").mkdir()
    (run / "artifacts/file").touch()
    assert "Kept 1 artifact of a run that is under way" in prune(run, "--keep", 1).stdout
    assert left(run / "artifacts") == ["both", "file", "folder", "later", "new", "orphan", "step"]


def test_a_shared_store_keeps_what_any_named_run_uses(run, tmp_path):
    save(tmp_path / "other", 1, "theirs")
    for name in ("new", "theirs", "unused"):
        publish(tmp_path / "store", name, 1)
    prune(run, tmp_path / "other", "--store", tmp_path / "store")
    assert left(tmp_path / "store") == ["new", "theirs"]


def test_a_store_that_is_another_runs_own_keeps_that_run(run, tmp_path):
    save(tmp_path / "other", 1, "theirs")
    assert prune(run, "--store", tmp_path / "other/artifacts").exit_code == 0
    assert left(tmp_path / "other/artifacts") == ["theirs"]


def test_a_damaged_record_or_a_folder_that_is_no_run_stops_it_with_nothing_lost(run):
    (run / "history/2026-01-01.json").write_text("{")
    for path, complaint in ((run, "2026-01-01.json"), (run / "artifacts", "not a run folder")):
        result = prune(path, "--keep", 1)
        assert (result.exit_code, complaint in result.stderr) == (2, True)
    assert len(left(run / "artifacts")) == 5
