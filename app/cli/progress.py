"""Progress on standard error: a bar with the best value and gap, and a line for each finished stage."""

import contextlib
import time
from collections.abc import Iterator

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from transitplan.cli.wording import number, outcome
from transitplan.schemas.result import relative_gap
from transitplan.schemas.store.manifest import Manifest
from transitplan.tasks.monitor import Monitor


class ProgressBars(Monitor):
    def __init__(self, console: Console) -> None:
        super().__init__()
        self._console, self._spinner = console, Spinner("line")
        self.doing("starting")

    def doing(self, activity: str, seconds: float | None = None) -> None:
        self._activity, self._seconds, self._started, self._best = activity, seconds, time.monotonic(), ""

    def improved(self, objective: float, bound: float | None) -> None:
        gap = relative_gap(objective, bound)
        self._best = f"best {number(objective)}" + ("" if gap is None else f", gap {gap:.2%}")

    def finished(self, label: str, manifest: Manifest, *, reused: bool) -> None:
        took = "reused" if reused else f"{manifest.seconds:.1f} s"
        summary = outcome(manifest.status, manifest.objective, manifest.gap)
        self._console.print(Text.assemble(f"{label:<32} {summary} ", (f"({took})", "dim")), soft_wrap=True)

    def tell(self, sentence: str) -> None:
        self._console.print(Text(sentence), soft_wrap=True)

    def render(self) -> RenderableType:
        elapsed, row = time.monotonic() - self._started, Table.grid(padding=(0, 1))
        bar = ProgressBar(self._seconds, elapsed, width=24) if self._seconds else ""
        row.add_row(self._spinner, Text(self._activity), bar, f"{elapsed:.0f} s", self._best)
        return row


@contextlib.contextmanager
def progress_bars(*, quiet: bool) -> Iterator[Monitor]:
    console = Console(stderr=True, quiet=quiet, highlight=False)
    monitor = ProgressBars(console)
    live = Live(console=console, get_renderable=monitor.render, transient=True, redirect_stdout=False)
    with live if console.is_terminal and not quiet else contextlib.nullcontext():
        yield monitor
