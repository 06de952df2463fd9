"""fsspec's own SFTP file system, over a stand-in for paramiko that works on a local folder."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import fsspec
import pytest

from tests.schemas.test_store import DRAFT, STOPS
from transitplan import InputError
from transitplan.schemas.store.artifact_store import Store

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in needs POSIX paths")


def attributes(path):
    found = Path(path).stat()
    fields = {name: getattr(found, name) for name in dir(found) if name.startswith("st_")}
    return SimpleNamespace(filename=Path(path).name, **fields)


class Client:
    set_missing_host_key_policy = Mock()

    def connect(self, hostname, port=22, username=None, password=None):
        if password != "right":
            raise RuntimeError("Authentication failed.")

    def open_sftp(self):
        return SimpleNamespace(
            stat=attributes,
            listdir_iter=lambda path: map(attributes, Path(path).iterdir()),
            open=lambda path, mode, bufsize: Path(path).open(mode),
            mkdir=os.mkdir,
            rmdir=os.rmdir,
            remove=os.remove,
        )


@pytest.fixture(autouse=True)
def sftp(monkeypatch):
    monkeypatch.setitem(sys.modules, "paramiko", Mock(SSHClient=Client))
    monkeypatch.setattr(fsspec.get_filesystem_class("sftp"), "cachable", False)
    monkeypatch.setattr("fsspec.implementations.sftp.paramiko", sys.modules["paramiko"])


def test_an_sftp_store_publishes_finds_and_removes(tmp_path):
    store = Store.at(f"sftp://me:right@127.0.0.1{tmp_path}/store")
    manifest = store.publish(DRAFT, STOPS)
    assert store.find(DRAFT.id) == manifest == Store.at(tmp_path / "store").find(DRAFT.id)
    assert [found for found, _ in store.removable(but=())] == [manifest]
    store.remove(manifest.id)
    assert not list((tmp_path / "store").iterdir())


def test_a_refused_login_is_explained_without_the_password():
    with pytest.raises(InputError, match=r"sftp://127\.0\.0\.1/store cannot be opened: Authentication"):
        Store.at("sftp://me:wrong@127.0.0.1/store")
