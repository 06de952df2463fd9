import importlib
import os
import re
import sys
import tempfile
from pathlib import Path

import pytest
from numba.core import config

from tests.processes import eventually
from transitplan.api.compiling import compile_ahead
from transitplan.models.common import kernel_folder, kernel_sources

DECORATORS = "from numba import njit\nfrom transitplan.models.common.kernel_cache import cached\n"
FILES = {
    "toy/__init__.py": "",
    "toy/caller.py": DECORATORS + "from toy.callee import part\n@cached(njit)\ndef whole(): return part()",
    "toy/callee.py": DECORATORS + "from toy_units import UNIT\n@njit\ndef part(): return 1 * UNIT",
    "toy/bystander.py": "",
    "toy_units.py": "UNIT = 10",
}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Runs a kernel as a new process would, and gives its result and whether it was compiled."""
    (tmp_path / "toy").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)

    def run():
        for name in [name for name in sys.modules if name.startswith("toy")]:
            del sys.modules[name]
        for remembered in (kernel_sources.sources_hash, kernel_sources._read, kernel_folder.kernel_folder):
            remembered.cache_clear()
        importlib.import_module("toy.bystander")
        whole = importlib.import_module("toy.caller").whole
        return whole(), not whole.stats.cache_hits

    return run


def test_a_kernel_is_compiled_again_when_its_callee_or_a_constant_changes_and_only_then(start, tmp_path):
    assert start() == (10, True)
    (tmp_path / "toy/bystander.py").write_text("CHANGED = True")
    (tmp_path / "toy_units.py").write_text("UNIT = 10\nOTHER = 3")
    assert start() == (10, False)
    (tmp_path / "toy/callee.py").write_text(FILES["toy/callee.py"].replace("1 *", "2 *"))
    assert start() == (20, True)
    (tmp_path / "toy_units.py").write_text("UNIT = 100")
    assert start() == (200, True)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_replaced(start, tmp_path, ending):
    start()
    (file,) = tmp_path.glob(f"toy/__pycache__/*.{ending}")
    file.write_bytes(file.read_bytes()[:20])
    assert [start(), start()] == [(10, True), (10, False)]


@pytest.mark.parametrize("home", ["home", "toy_units.py/no-home"])
def test_a_read_only_installation_keeps_its_kernels_elsewhere(start, tmp_path, monkeypatch, home):
    (tmp_path / "toy/__pycache__").write_text("a file in the way stops even an administrator")
    monkeypatch.setattr(kernel_folder, "user_cache_dir", lambda *_, **__: tmp_path / home)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert [start(), start()] == [(10, True), (10, False)]


@pytest.mark.skipif(sys.platform == "win32", reason="there the temporary folder is the user's own")
def test_a_temporary_folder_that_others_can_write_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    kernel_folder._private_temporary_folder().chmod(0o777)
    assert kernel_folder._private_temporary_folder() is None


def test_later_stages_are_prepared_by_another_process_only_if_something_must_be_compiled(
    start, tmp_path, monkeypatch
):
    prepared = tmp_path / "prepared"
    (tmp_path / "later.py").write_text(f"def warm_up(): open({str(prepared)!r}, 'w')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with compile_ahead(["toy", "later"], threads=2):
        start()
        eventually(prepared.exists)
    monkeypatch.setattr("transitplan.api.compiling.child", lambda *_, **__: pytest.fail("all was cached"))
    with compile_ahead(["toy", "later"], threads=2):
        assert start() == (10, False)


def test_no_kernel_uses_numbas_own_cache():
    sources = (Path(__file__).parents[3] / "models").rglob("*.py")
    assert [file.name for file in sources if re.search(r"\bcache=True", file.read_text("utf-8"))] == []
