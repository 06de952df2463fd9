"""A lasting Prefect server and worker on loopback, with the deployments of a prefect.yaml."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import Path

import httpx
import psutil

from transitplan.schemas.errors import Fault, InputError, TransitplanError

HOST = "127.0.0.1"
WORK_POOL = "transitplan"
DEPLOYMENTS_FILE = "prefect.yaml"
START_SECONDS = 300
POLL_SECONDS = 0.5


def serve(port: int, say: Callable[[str], None]) -> None:
    """Runs until it is interrupted, or the server or the worker ends."""
    _require_free(port)
    if not Path(DEPLOYMENTS_FILE).exists():
        Path(DEPLOYMENTS_FILE).write_bytes((files("transitplan.data") / DEPLOYMENTS_FILE).read_bytes())
        say(f"Wrote {DEPLOYMENTS_FILE}, which plans the example. Name your own scenario and schedule there.")
    log, url = Path("runs", "serve.log"), f"http://{HOST}:{port}"
    log.parent.mkdir(exist_ok=True)
    with contextlib.ExitStack() as stack:

        def start(*arguments: str) -> psutil.Popen:
            return stack.enter_context(_prefect(arguments, f"{url}/api", log))

        say(f"Starting a server and a worker; their log is {log}.")
        lasting = [start("server", "start", "--host", HOST, "--port", str(port), "--analytics-off")]
        _await(lambda: _answers(f"{url}/api/health"), lasting, log)
        # The worker creates the pool. Asking the server for one would make it look on the internet.
        lasting.append(
            start("worker", "start", "--pool", WORK_POOL, "--type", "process", "--install-policy", "never")
        )
        _await(lambda: _answers(f"{url}/api/work_pools/{WORK_POOL}"), lasting, log)
        if start("--no-prompt", "deploy", "--all").wait():
            reason = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-1]
            raise InputError(Fault(f"it cannot be deployed: {reason}", f"See {log}.", DEPLOYMENTS_FILE))
        say(f"Deployed. The UI is at {url}. Ctrl-C ends the server and the worker.")
        _await(lambda: False, lasting, log, seconds=float("inf"))


def _require_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise InputError(
            Fault(f"port {port} cannot be used ({error.strerror})", "Choose another --port.")
        ) from None


@contextlib.contextmanager
def _prefect(arguments: tuple[str, ...], api_url: str, log: Path) -> Iterator[psutil.Popen]:
    environment = os.environ | {"PREFECT_API_URL": api_url, "PYTHONUTF8": "1"}
    with log.open("ab") as output:
        command = [sys.executable, "-P", "-m", "prefect", *arguments]
        process = psutil.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            _end([process, *process.children(recursive=True)])


def _end(family: list[psutil.Process]) -> None:
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for member in family:
            with contextlib.suppress(psutil.Error):
                end(member)
        family = psutil.wait_procs(family, timeout=0.6)[1]


def _answers(url: str) -> bool:
    try:
        return httpx.get(url, trust_env=False).is_success
    except httpx.TransportError:
        return False


def _await(
    ready: Callable[[], bool], lasting: list[psutil.Popen], log: Path, seconds: float = START_SECONDS
) -> None:
    deadline = time.monotonic() + seconds
    while not ready():
        if any(process.poll() is not None for process in lasting) or time.monotonic() > deadline:
            raise TransitplanError(f"Prefect's server or worker is not running. See {log}.")
        time.sleep(POLL_SECONDS)
