import errno
import json
import os
import subprocess
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from transitplan import InputError
from transitplan.schemas.errors import StorageError
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.manifest import Manifest
from transitplan.schemas.tables import TABLES

DRAFT = Manifest(id="design-recipe", stage="design", created="now", made_by="a test", status="optimal")
STOPS = {"stops": TABLES["stops"].frame({"stop_id": ["007", "NA"], "name": ["=A1", None]})}


@pytest.mark.parametrize("on_disk", [True, False])
def test_tables_come_back_as_they_went_in(tmp_path, on_disk):
    store = Store.at(tmp_path if on_disk else f"memory://{uuid.uuid4()}")
    assert store.find(DRAFT.id) is None
    manifest = store.publish(DRAFT, STOPS)
    assert store.find(DRAFT.id) == manifest
    pd.testing.assert_frame_equal(store.tables(manifest.id)["stops"], STOPS["stops"])


@pytest.mark.parametrize("file", ["stops.parquet", "manifest.json"])
@pytest.mark.parametrize(
    "harm", [os.remove, lambda path: path.write_bytes(path.read_bytes().replace(b"t", b"T"))]
)
def test_a_damaged_artifact_is_noticed_and_can_be_rebuilt(tmp_path, file, harm):
    store = Store.at(tmp_path)
    manifest = store.publish(DRAFT, STOPS)
    harm(tmp_path / manifest.id / file)
    with pytest.raises(InputError, match=file):
        store.tables(manifest.id)
    assert store.find(DRAFT.id) is None
    assert store.has(store.publish(DRAFT, STOPS).id)


def test_an_interrupted_result_is_kept_but_not_reused(tmp_path):
    store = Store.at(tmp_path)
    manifest = store.publish(DRAFT.model_copy(update={"interrupted": True}), STOPS)
    assert store.find(DRAFT.id) is None
    assert store.has(manifest.id)


def test_a_newer_format_is_refused_and_left_alone(tmp_path):
    store = Store.at(tmp_path)
    file = tmp_path / store.publish(DRAFT, STOPS).id / "manifest.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"format_version": 99}))
    with pytest.raises(InputError, match=r"format version 99.*Upgrade transitplan"):
        store.find(DRAFT.id)
    assert file.exists()


def test_writers_that_race_leave_one_whole_artifact(tmp_path):
    with ThreadPoolExecutor(8) as threads:
        ids = set(threads.map(lambda _: Store.at(tmp_path).publish(DRAFT, STOPS).id, range(16)))
    assert ids == {path.name for path in tmp_path.iterdir()}
    assert len(ids) == 1


def test_a_full_disk_is_explained_and_leaves_nothing(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StorageError, match="No space left"):
        Store.at(tmp_path).publish(DRAFT, STOPS)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("files_written", [1, 2])
def test_dying_in_mid_write_leaves_no_artifact(tmp_path, files_written):
    program = f"""
import itertools, os, sys
from tests.schemas.test_store import DRAFT, STOPS, Store
count = itertools.count(1)
os.fsync = lambda _: next(count) == {files_written} and os._exit(9)
Store.at(sys.argv[1]).publish(DRAFT, STOPS)
"""
    assert subprocess.run([sys.executable, "-c", program, tmp_path], check=False).returncode == 9
    store = Store.at(tmp_path)
    assert store.find(DRAFT.id) is None
    manifest = store.publish(DRAFT, STOPS)
    assert [path.name for path in tmp_path.iterdir()] == [manifest.id]
