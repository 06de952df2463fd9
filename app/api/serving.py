"""A lasting Prefect server and worker on loopback, with the deployments of a prefect.yaml."""

import base64
import contextlib
import os
import socket
import subprocess
import time
from collections.abc import Callable
from typing import Any

import httpx

from transitplan.api.children import child
from transitplan.api.server.dead_runs import DeadRuns
from transitplan.api.server.loopback import HOST, bypass_proxies
from transitplan.api.server.set_up import DEPLOYMENTS_FILE, LOG, choose_login, prepare_files
from transitplan.schemas.errors import Fault, InputError, TransitplanError

SERVER, PREFECT = "transitplan.api.server.process", "transitplan.api.server.worker"
WORK_POOL = "transitplan"
WORKER = ("worker", "start", "--pool", WORK_POOL, "--type", "process", "--install-policy", "never")
START_SECONDS = 300
ANSWER_SECONDS = 30
POLL_SECONDS = 0.5

Processes = dict[str, subprocess.Popen[Any]]


def serve(port: int, say: Callable[[str], None]) -> None:
    """Runs until it is interrupted, or the server or the worker ends."""
    _require_free(port)
    prepare_files(say)
    login, url = choose_login(say), f"http://{HOST}:{port}"
    bypass_proxies()
    with contextlib.ExitStack() as stack:
        log, api = stack.enter_context(LOG.open("ab")), stack.enter_context(_client(f"{url}/api", login))
        options = {"env": _environment(f"{url}/api", login), "stdout": log, "stderr": log}
        say(f"Starting a server and a worker; their log is {LOG}.")
        lasting = {"server": stack.enter_context(child(SERVER, str(port), **options))}
        _await(lambda: _answers(api, "/health"), lasting)
        dead_runs = DeadRuns(api, WORK_POOL, say)
        dead_runs.clear()
        stack.callback(_clear_if_possible, dead_runs)  # Once the worker has ended.
        # The worker creates the pool. Asking the server for one would make it look on the internet.
        lasting["worker"] = stack.enter_context(child(PREFECT, *WORKER, **options))
        _await(lambda: _answers(api, f"/work_pools/{WORK_POOL}"), lasting)
        if stack.enter_context(child(PREFECT, "--no-prompt", "deploy", "--all", **options)).wait():
            problem = f"it cannot be deployed: {_last_logged()}"
            raise InputError(Fault(problem, f"See {LOG}.", str(DEPLOYMENTS_FILE)))
        say(f"Deployed. The UI is at {url}. Ctrl-C ends the server and the worker.")
        _await(dead_runs.watch_survivors, lasting, seconds=float("inf"))


def _require_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise InputError(
            Fault(f"port {port} cannot be used ({error.strerror})", "Choose another --port.")
        ) from None


def _environment(api_url: str, login: str | None) -> dict[str, str]:
    logins = {"PREFECT_SERVER_API_AUTH_STRING": login, "PREFECT_API_AUTH_STRING": login} if login else {}
    return {**os.environ, **logins, "PREFECT_API_URL": api_url, "PYTHONUTF8": "1"}


def _client(api_url: str, login: str | None) -> httpx.Client:
    headers = {"Authorization": f"Basic {base64.b64encode(login.encode()).decode()}"} if login else {}
    return httpx.Client(base_url=api_url, headers=headers, trust_env=False, timeout=ANSWER_SECONDS)


def _clear_if_possible(dead_runs: DeadRuns) -> None:
    with contextlib.suppress(httpx.HTTPError):  # If the server is gone too, the next start sees to them.
        dead_runs.clear()


def _answers(api: httpx.Client, path: str) -> bool:
    try:
        return api.get(path).is_success
    except httpx.TransportError:
        return False


def _await(ready: Callable[[], bool | None], lasting: Processes, seconds: float = START_SECONDS) -> None:
    deadline = time.monotonic() + seconds
    while not ready():
        if ended := [name for name, process in lasting.items() if process.poll() is not None]:
            raise TransitplanError(f"Prefect's {ended[0]} has ended. {LOG} ends with: {_last_logged()}")
        if time.monotonic() > deadline:
            raise TransitplanError(f"Prefect's {[*lasting][-1]} is not ready after {seconds:g} s. See {LOG}.")
        time.sleep(POLL_SECONDS)


def _last_logged() -> str:
    return (LOG.read_text(encoding="utf-8", errors="replace").strip().splitlines() or [""])[-1]
