"""Ctrl-C. Solvers ignore or swallow it, so they work in a second thread while the main one listens."""

import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from transitplan.schemas.errors import RunInterruptedError
from transitplan.tasks.monitor import Monitor, use_monitor

T = TypeVar("T")

POLL_SECONDS = 0.05
# Compiling a kernel cannot be interrupted, so the wait for the best plan has an end.
PATIENCE_SECONDS = 1.7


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
        while not ended.wait(POLL_SECONDS):
            pass
    except KeyboardInterrupt:
        listener.interrupt.set()
        error = outcome.exception() if ended.wait(PATIENCE_SECONDS) else None
        saved = isinstance(error, RunInterruptedError) and str(error)
        raise KeyboardInterrupt(saved or "Finished stages are kept: the same command resumes.") from None
    return outcome.result()
