import os

import httpx
import pytest


@pytest.fixture
def api(prefect_server):
    """A client of the session's embedded server, with its secret."""
    from transitplan.api.server import secret

    login = tuple(secret.stored_secret().split(":"))
    with httpx.Client(base_url=prefect_server, auth=login, trust_env=False, timeout=60) as client:
        yield client


@pytest.fixture
def environment():
    """The process's own, without proxies, and restored afterwards."""
    before = dict(os.environ)
    for name in before:
        if name.lower().endswith("_proxy"):
            del os.environ[name]
    yield os.environ
    os.environ.clear()
    os.environ.update(before)
