import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import transitplan

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Before Prefect is imported, so that the tests never touch the user's own server or database.
_prefect_home = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ["PREFECT_HOME"] = _prefect_home.name
for _name in (
    "PREFECT_API_URL",
    "PREFECT_PROFILE",
    "PREFECT_API_AUTH_STRING",
    "PREFECT_SERVER_API_AUTH_STRING",
    "TRANSITPLAN_DEBUG",
    "TRANSITPLAN_EMBEDDED",
):
    os.environ.pop(_name, None)


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's data, which is not part of the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the outside data in ../shared")
    return folder


@pytest.fixture(scope="session")
def prefect_server():
    """One embedded server for all flows of the session."""
    from transitplan.api.server import PrefectServer

    with PrefectServer() as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_API_URL", server.url())
        yield server.url()


@pytest.fixture(scope="session")
def compared(prefect_server, tmp_path_factory):
    """All four strategies on a small metro network. Copy it before changing anything."""
    out = tmp_path_factory.mktemp("compared")
    return transitplan.compare("metro-cross", out=out, settings={"search.time_limit_seconds": 1})


@pytest.fixture
def scenario(tmp_path):
    """A small metro scenario to change."""
    return transitplan.init(tmp_path / "scenario", example="metro-cross")


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    from typer.testing import CliRunner

    from transitplan.cli import app

    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
