"""The link between running stages and whoever started them: progress one way, an interrupt the other."""

import threading
from contextvars import ContextVar

from transitplan.schemas.store.manifest import Manifest


class Monitor:
    """Hears of the work and shows nothing. The command line's subclass draws progress bars."""

    def __init__(self) -> None:
        self.interrupt = threading.Event()

    def doing(self, activity: str, seconds: float | None = None) -> None:
        """Work has begun that takes at most `seconds`, where that is known."""

    def improved(self, objective: float, bound: float | None) -> None:
        """The running search has a better plan or bound."""

    def finished(self, label: str, manifest: Manifest, *, reused: bool) -> None:
        """A stage has its artifact."""


_current: ContextVar[Monitor | None] = ContextVar("monitor", default=None)


def current_monitor() -> Monitor:
    return _current.get() or Monitor()


def use_monitor(monitor: Monitor) -> None:
    _current.set(monitor)
