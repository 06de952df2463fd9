"""The Prefect server that a flow reports to."""

import contextlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from transitplan.schemas.errors import TransitplanError
from transitplan.tasks.monitor import current_monitor

if TYPE_CHECKING:
    from prefect.states import State

RECORD_SECONDS = 10


class PrefectServer:
    """The configured server if there is one. Otherwise a child process on loopback, started without waiting.

    Prefect's own temporary server starts only after Prefect is imported, outlives a killed parent,
    and takes seconds to stop.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._answered = threading.Event()
        self._port = ""

    def __enter__(self) -> Self:
        # Progress and errors are ours to show; the records still reach the server.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        if not os.environ.get("PREFECT_API_URL"):
            self._launch()
        from prefect.settings import get_current_settings

        self._configured_url = os.environ.get("PREFECT_API_URL") or get_current_settings().api.url
        if self._configured_url:
            self._end_process()
        return self

    def __exit__(self, *_: object) -> None:
        self._end_process()

    @property
    def is_starting(self) -> bool:
        return self._process is not None and not self._answered.is_set()

    def url(self) -> str:
        """Of the API, once it is ready."""
        if self._configured_url:
            return self._configured_url
        self._answered.wait()
        if not self._port.isdigit():
            self._log.seek(0)
            reason = (self._log.read().strip().splitlines() or ["it gave no reason"])[-1]
            raise TransitplanError(
                f"The embedded Prefect server did not start: {reason}. Try another PREFECT_HOME."
            )
        return f"http://127.0.0.1:{self._port}/api"

    @contextlib.contextmanager
    def connected(self) -> Iterator[None]:
        from prefect import get_client
        from prefect.settings import PREFECT_API_URL, temporary_settings

        url = self.url()
        with temporary_settings({PREFECT_API_URL: url}):
            if get_client(sync_client=True).api_healthcheck() is not None:
                remedy = "Start it, or unset PREFECT_API_URL to use an embedded server."
                raise TransitplanError(f"The Prefect server at {url} does not answer. {remedy}")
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
            while self._process and time.monotonic() < deadline and not interrupt.wait(0.1):
                runs = client.read_task_runs(flow_run_filter=of_flow, task_run_filter=last)
                if any(run.state and run.state.is_final() for run in runs):
                    return

    def _launch(self) -> None:
        self._log = tempfile.TemporaryFile("w+", errors="replace")  # noqa: SIM115 (closed with the process)
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", "transitplan.api.server_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            text=True,
        )

        def read_port() -> None:
            assert process.stdout
            with process.stdout:
                self._port = process.stdout.readline().strip()
            self._answered.set()

        threading.Thread(target=read_port, daemon=True).start()

    def _end_process(self) -> None:
        if process := self._process:
            self._process = None
            assert process.stdin
            # On Windows the interpreter is a launcher's child, which only the closed pipe reaches.
            process.stdin.close()
            process.kill()
            process.wait()
            self._log.close()
