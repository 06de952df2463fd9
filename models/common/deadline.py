"""When a search must end, and how it tells of its progress."""

import math
import threading
import time
from collections.abc import Callable

Progress = Callable[[float, float | None], None]


class Deadline:
    """Call it to ask whether to end now. Searches ask at least five times a second."""

    def __init__(
        self,
        seconds: float = math.inf,
        interrupt: threading.Event | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._ends_at = time.monotonic() + seconds
        self._interrupt = interrupt or threading.Event()
        self._progress = progress

    def __call__(self) -> bool:
        return self.remaining <= 0

    @property
    def interrupted(self) -> bool:
        return self._interrupt.is_set()

    @property
    def remaining(self) -> float:
        """Seconds left; none once interrupted."""
        return 0.0 if self.interrupted else max(0.0, self._ends_at - time.monotonic())

    def within(self, seconds: float, *, quiet: bool = False) -> "Deadline":
        """For one phase of a search. A quiet one drops reports, for sub-problems with other objectives."""
        return Deadline(min(seconds, self.remaining), self._interrupt, None if quiet else self._progress)

    def at_least(self, seconds: float) -> "Deadline":
        """For a step that is worth a little more time than is left. An interrupt still ends it."""
        return Deadline(max(seconds, self.remaining), self._interrupt, self._progress)

    def report(self, objective: float, bound: float | None = None) -> None:
        """Tell of the best plan so far. This feeds the progress bar and the convergence curves."""
        if self._progress:
            self._progress(objective, bound)
