import socket
import sys
import urllib.request

import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.processes import mock_server
from transitplan.api.server import PrefectServer, loopback, secret


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://foreign.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "foreign.test"},
        {"Host": "127.0.0.1.foreign.test"},
        {"Host": "[broken"},
        {"Host": "foreign.test", "Origin": "http://foreign.test"},
    ],
)
@pytest.mark.parametrize("method", ["GET", "POST", "OPTIONS"])
def test_foreign_origins_and_host_names_are_refused_even_with_the_secret(api, method, headers):
    answer = api.request(method, "/health", headers=headers)
    assert answer.status_code == 403
    assert "access-control-allow-origin" not in answer.headers


def test_the_servers_own_pages_are_answered_under_both_names(api):
    origin = f"http://localhost:{api.base_url.port}"
    answer = api.post("/flows/filter", headers={"Origin": origin})
    assert (answer.status_code, answer.headers["access-control-allow-origin"]) == (200, origin)
    tunnelled = {"Host": "localhost:9", "Origin": "http://localhost:9"}
    assert api.post("/flows/filter", headers=tunnelled).is_success


def test_a_foreign_page_cannot_open_a_websocket(api):
    def opened(origin):
        line = socket.create_connection(("127.0.0.1", api.base_url.port))
        address = f"ws://127.0.0.1:{api.base_url.port}/api/events/in"
        return connect(address, sock=line, origin=origin, subprotocols=["prefect"])

    with opened(None) as accepted:
        assert accepted.subprotocol == "prefect"
    with pytest.raises(InvalidStatus, match="403"), opened("https://foreign.test"):
        pass


def test_the_embedded_server_needs_the_secret_of_a_private_file(api):
    assert api.post("/flows/filter", auth=None).status_code == 401
    assert api.post("/flows/filter", auth=("transitplan", "wrong")).status_code == 401
    assert sys.platform == "win32" or secret.secret_file().stat().st_mode & 0o077 == 0


def test_loopback_goes_past_a_proxy_and_other_hosts_keep_it(prefect_server, environment):
    with mock_server(502) as proxy:
        environment.update(HTTP_PROXY=proxy.url, no_proxy="intranet.test")
        with PrefectServer() as server, server.connected():
            assert httpx.get(f"{prefect_server}/health").is_success
        assert not proxy.requests
    assert urllib.request.getproxies()["http"] == proxy.url
    assert urllib.request.proxy_bypass("intranet.test")
    assert not urllib.request.proxy_bypass("foreign.test")


def test_a_proxy_from_the_systems_settings_still_serves_other_hosts(environment, monkeypatch):
    monkeypatch.setattr(urllib.request, "getproxies", lambda: {"https": "http://127.0.0.1:9"})
    loopback.bypass_proxies()
    assert urllib.request.getproxies_environment() == {
        "https": "http://127.0.0.1:9",
        "no": "127.0.0.1,localhost,::1",
    }
