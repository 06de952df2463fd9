"""Ctrl-C. Solvers ignore or swallow it, so they work in a second thread while the main one listens."""

import contextlib
import contextvars
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from transitplan.tasks.monitor import Monitor, use_monitor

T = TypeVar("T")

POLL_SECONDS = 0.05
# Compiling a kernel cannot be interrupted and has no plan to lose, so it is not waited for.
PATIENCE_SECONDS = 1.7
# Checking and saving a large plan takes a while, more so on a busy machine.
PATIENCE_FOR_A_PLAN_SECONDS = 60


def interruptible(work: Callable[[], T], monitor: Monitor | None) -> T:
    """On Ctrl-C the work is asked to save what it has, and KeyboardInterrupt is raised."""
    listener, ended = monitor or Monitor(), threading.Event()
    outcome: Future[T] = Future()

    def guarded() -> None:
        use_monitor(listener)
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        ended.set()

    try:
        threading.Thread(target=contextvars.copy_context().run, args=(guarded,), daemon=True).start()
        _wait(ended, math.inf)
    except KeyboardInterrupt:
        listener.interrupt.set()
        _await_best_plan(ended, listener)
        raise KeyboardInterrupt(
            listener.saved or "Finished stages are kept: the same command resumes."
        ) from None
    return outcome.result()


def _await_best_plan(ended: threading.Event, monitor: Monitor) -> None:
    with contextlib.suppress(KeyboardInterrupt):
        _wait(ended, PATIENCE_SECONDS)
        if not ended.is_set() and monitor.has_plan_at_stake:
            monitor.tell("Saving the best plan so far. Press Ctrl-C again to leave without it.")
            _wait(ended, PATIENCE_FOR_A_PLAN_SECONDS, lambda: monitor.has_plan_at_stake)
            _wait(ended, PATIENCE_SECONDS)  # For Prefect to record how the flow ended.


def _wait(ended: threading.Event, seconds: float, is_worth_it: Callable[[], bool] = lambda: True) -> None:
    """In short steps, since on Windows Ctrl-C does not end a wait."""
    deadline = time.monotonic() + seconds
    while not ended.wait(POLL_SECONDS) and time.monotonic() < deadline and is_worth_it():
        pass
