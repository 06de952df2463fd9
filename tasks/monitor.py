"""The link between running stages and whoever started them: progress one way, an interrupt the other."""

import contextlib
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from transitplan.schemas.store.manifest import Manifest


class Monitor:
    """Hears of the work and shows nothing. The command line's subclass draws progress bars."""

    def __init__(self) -> None:
        self.interrupt = threading.Event()
        self.saved: str | None = None  # After an interrupt: where the best plan so far is.
        self._at_stake: list[None] = []

    def doing(self, activity: str, seconds: float | None = None) -> None:
        """Work has begun that takes at most `seconds`, where that is known."""

    def improved(self, objective: float, bound: float | None) -> None:
        """The running search has a better plan or bound."""

    def finished(self, label: str, manifest: "Manifest", *, reused: bool) -> None:
        """A stage has its artifact."""

    def tell(self, sentence: str) -> None:
        """Something that the user should know at once."""

    @contextlib.contextmanager
    def holding_a_plan(self) -> Iterator[None]:
        """Around work that has a plan to lose. If it is interrupted, the plan is at stake to the end."""
        self._at_stake.append(None)
        try:
            yield
        finally:
            if not self.interrupt.is_set():
                self._at_stake.pop()

    @property
    def has_plan_at_stake(self) -> bool:
        return bool(self._at_stake) and not self.saved


_current: ContextVar[Monitor | None] = ContextVar("monitor", default=None)
# For tasks that have none of their own, as on a Dask worker.
_by_flow_run: defaultdict[str, Monitor] = defaultdict(Monitor)


def current_monitor() -> Monitor:
    return _current.get() or Monitor()


def use_monitor(monitor: Monitor) -> None:
    _current.set(monitor)


@contextlib.contextmanager
def hearing(flow_run: str) -> Iterator[None]:
    """Within it, `interrupt_flow_run` reaches the searches of a process that did not start the run."""
    token = _current.set(_current.get() or _by_flow_run[flow_run])
    try:
        yield
    finally:
        _current.reset(token)


def interrupt_flow_run(flow_run: str) -> None:
    _by_flow_run[flow_run].interrupt.set()
