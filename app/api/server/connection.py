"""Connecting a flow to its server. Nothing heavy is imported here, so that the server can start first."""

import contextlib
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from transitplan.api.children import child
from transitplan.api.server.configured import (
    EMBEDDED_SETTING,
    URL_SETTING,
    ConfiguredServer,
    configured_server,
    wants_embedded,
)
from transitplan.api.server.loopback import HOST, bypass_proxies, is_loopback
from transitplan.schemas.errors import TransitplanError

if TYPE_CHECKING:
    from prefect.states import State

RECORD_SECONDS = 10
STAY_HERE = f"To keep runs on this machine, set the environment variable {EMBEDDED_SETTING} to 1."


class PrefectServer:
    """The configured server if there is one. Otherwise a child process on loopback, started without waiting.

    Prefect's own temporary server starts only after Prefect is imported, outlives a killed parent,
    and takes seconds to stop.
    """

    def __init__(self) -> None:
        self._embedded = contextlib.ExitStack()
        self._answered = threading.Event()
        self._port = ""

    def __enter__(self) -> Self:
        # Progress and errors are ours to show; the records still reach the server.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        if os.environ.get(URL_SETTING) and not wants_embedded():
            self._answered.set()
        else:
            self._launch()
        return self

    def __exit__(self, *_: object) -> None:
        self._embedded.close()

    @property
    def is_starting(self) -> bool:
        return not self._configured and not self._answered.is_set()

    @property
    def notice(self) -> str | None:
        """What the user must be told: that the run reports elsewhere."""
        return f"This run reports to {self._configured}." if self._configured else None

    def url(self) -> str:
        """Of the API, once it is ready."""
        if self._configured:
            return self._configured.url
        self._answered.wait()
        if not self._port.isdigit():
            self._log.seek(0)
            reason = (self._log.read().strip().splitlines() or ["it gave no reason"])[-1]
            raise TransitplanError(
                f"The embedded Prefect server did not start: {reason}. Try another PREFECT_HOME."
            )
        return f"http://{HOST}:{self._port}/api"

    @contextlib.contextmanager
    def connected(self) -> Iterator[None]:
        bypass_proxies()
        from prefect.settings import temporary_settings

        with temporary_settings(self._client_settings()):
            self._require_answer()
            yield

    def await_records(self, state: "State") -> None:
        """Task runs reach the server a moment after the flow ends, and would be lost by leaving at once."""
        from prefect import get_client
        from prefect.client.schemas.filters import (
            FlowRunFilter,
            FlowRunFilterId,
            TaskRunFilter,
            TaskRunFilterName,
        )
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        from transitplan.tasks.monitor import current_monitor

        interrupt = current_monitor().interrupt
        flow_run = state.state_details.flow_run_id
        if interrupt.is_set() or flow_run is None:
            return
        EventsWorker.drain_all(timeout=RECORD_SECONDS)
        APILogWorker.drain_all(timeout=RECORD_SECONDS)
        of_flow = FlowRunFilter(id=FlowRunFilterId(any_=[flow_run]))
        last = TaskRunFilter(name=TaskRunFilterName(like_="report-"))
        deadline = time.monotonic() + RECORD_SECONDS
        with get_client(sync_client=True) as client:
            while not self._configured and time.monotonic() < deadline and not interrupt.wait(0.1):
                runs = client.read_task_runs(flow_run_filter=of_flow, task_run_filter=last)
                if any(run.state and run.state.is_final() for run in runs):
                    return

    @cached_property
    def _configured(self) -> ConfiguredServer | None:
        if configured := configured_server():
            self._embedded.close()
        return configured

    def _client_settings(self) -> dict[Any, Any]:
        from prefect import settings

        from transitplan.api.server import secret

        login = settings.PREFECT_API_AUTH_STRING
        changes: dict[Any, Any] = {settings.PREFECT_API_URL: self.url()}
        if not self._configured:
            changes[login] = secret.login()
            changes[settings.PREFECT_CLIENT_CSRF_SUPPORT_ENABLED] = (
                settings.PREFECT_SERVER_CSRF_PROTECTION_ENABLED.value()
            )
        elif is_loopback(self.url()) and not login.value():
            # It may be that of `serve`. Our secret never leaves the machine.
            changes[login] = secret.own_login() or secret.stored_secret()
        return changes

    def _require_answer(self) -> None:
        import httpx
        from prefect import get_client

        try:
            client = get_client(sync_client=True)
        except (ImportError, ValueError, httpx.InvalidURL) as error:
            remedy = f"Check {URL_SETTING}, ALL_PROXY, HTTP_PROXY and HTTPS_PROXY."
            raise TransitplanError(f"Prefect cannot connect: {str(error).rstrip('.')}. {remedy}") from None
        if not self._configured:
            return
        try:
            with client:
                if error_found := client.api_healthcheck():
                    raise error_found
                client.hello()
        except Exception as error:
            is_refusal = isinstance(error, httpx.HTTPStatusError) and error.response.status_code in (401, 403)
            trouble = (
                "It refuses the login: set PREFECT_API_AUTH_STRING, or for Prefect Cloud PREFECT_API_KEY."
                if is_refusal
                else "It does not answer: start it, or check the address."
            )
            raise TransitplanError(f"Cannot report to {self._configured}. {trouble} {STAY_HERE}") from None

    def _launch(self) -> None:
        self._log = self._embedded.enter_context(tempfile.TemporaryFile("w+", errors="replace"))  # noqa: SIM115
        process = self._embedded.enter_context(
            child("transitplan.api.server.process", stdout=subprocess.PIPE, stderr=self._log, text=True)
        )

        def read_port() -> None:
            assert process.stdout
            with process.stdout:
                self._port = process.stdout.readline().strip()
            self._answered.set()

        threading.Thread(target=read_port, daemon=True).start()
