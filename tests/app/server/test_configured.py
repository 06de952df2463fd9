import contextlib

import pytest
from prefect.context import use_profile
from prefect.settings import PREFECT_API_URL, Profile

from tests.processes import mock_server
from transitplan.api.server import PrefectServer, connection, is_configured
from transitplan.schemas.errors import TransitplanError


@pytest.fixture
def profile(environment, monkeypatch):
    """Activates a profile that names a server. No embedded one is started."""
    environment.pop("PREFECT_API_URL", None)
    monkeypatch.setattr(PrefectServer, "_launch", lambda _: None)
    with contextlib.ExitStack() as stack:
        yield lambda url: stack.enter_context(
            use_profile(Profile(name="office", settings={PREFECT_API_URL: url}), True)
        )


def test_a_run_that_a_profile_redirects_says_where_to(profile):
    with mock_server(200) as remote:
        profile(remote.url.replace("//", "//me:password@") + "/api")
        with PrefectServer() as server, server.connected():
            assert f"{remote.url}/api, which the Prefect profile 'office' names" in server.notice


@pytest.mark.parametrize(("status", "cause"), [(404, "does not answer"), (401, "refuses the login")])
def test_a_failure_names_the_profile_and_a_remedy_that_works(profile, environment, status, cause):
    with mock_server(status) as remote:
        profile(f"{remote.url}/api")
        expected = f"profile 'office'.*{cause}.*TRANSITPLAN_EMBEDDED to 1"
        with pytest.raises(TransitplanError, match=expected), PrefectServer() as server, server.connected():
            pass
    assert is_configured()
    environment["TRANSITPLAN_EMBEDDED"] = "1"
    assert not is_configured()


def test_the_secret_is_not_sent_to_another_machine(prefect_server, profile, monkeypatch):
    monkeypatch.setattr(connection, "is_loopback", lambda _: False)
    with mock_server(200) as remote:
        profile(f"{remote.url}/api")
        with PrefectServer() as server, server.connected():
            assert {request.headers["Authorization"] for request in remote.requests} == {None}
