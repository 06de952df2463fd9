"""Submitting the tasks of a flow run: each once for all branches that ask for it, after what it needs."""

import contextlib
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from prefect import Task
from prefect.context import FlowRunContext
from prefect.futures import PrefectFuture
from prefect.states import Completed, State, StateDetails
from prefect.task_runners import ThreadPoolTaskRunner

from transitplan.schemas.errors import RunInterruptedError
from transitplan.schemas.request import Request
from transitplan.tasks.monitor import current_monitor, interrupt_flow_run

POLL_SECONDS = 0.05
# Branches that are about to ask for the same task get this long, before the threads are divided.
GATHER_SECONDS = 0.2
# How long an interrupted search has to hand in its best plan.
GRACE_SECONDS = 45


@dataclass
class Work:
    """One task run."""

    branches: int = 0
    future: PrefectFuture[Any] | None = None
    error: BaseException | None = None
    ended: threading.Event = field(default_factory=threading.Event)


class Dispatcher:
    def __init__(self, request: Request) -> None:
        self.request, self.monitor = request, current_monitor()
        self.inputs = ""  # The hash of the cases as they set out.
        self.branches = 1  # Those that run side by side now.
        self.lock = threading.Lock()
        context = FlowRunContext.get()
        assert context and context.flow_run
        self._runner, self._flow_run = context.task_runner, str(context.flow_run.id)
        self._work: dict[Hashable, Work] = {}
        self._made_by: dict[Hashable, State[Any]] = {}
        self._gives_up_at: float | None = None

    @property
    def is_remote(self) -> bool:
        return not isinstance(self._runner, ThreadPoolTaskRunner)

    def once(self, key: Hashable, submit: Callable[[int], PrefectFuture[Any]]) -> PrefectFuture[Any]:
        """The ended task run of this key. `submit` is told how many searches share the threads."""
        with self.lock:
            if key not in self._work and self.monitor.interrupt.is_set():
                raise RunInterruptedError
            work = self._work.setdefault(key, Work())
            work.branches += 1
            is_first = work.branches == 1
        if is_first:
            self._start(work, submit)
        with self.monitor.holding_a_plan() if self.is_remote else contextlib.nullcontext():
            self._await(work)
        if work.error or not work.future:
            raise work.error or RunInterruptedError
        return work.future

    def submit(
        self, task: Task[..., Any], label: str, arguments: dict[str, Any], after: Iterable[Hashable]
    ) -> PrefectFuture[Any]:
        # Prefect reads braces in a run's name as a template.
        named = task.with_options(task_run_name=label.replace("{", "(").replace("}", ")"))
        with self.lock:
            return named.submit(**arguments, wait_for=self.makers(after))

    def record(self, product: Hashable, state: State[Any]) -> None:
        """Note which task run made an artifact or a score, for the edges of Prefect's graph."""
        details = StateDetails(task_run_id=state.state_details.task_run_id)
        self._made_by.setdefault(product, Completed(data=True, state_details=details))

    def makers(self, products: Iterable[Hashable]) -> list[State[Any]]:
        return [self._made_by[product] for product in dict.fromkeys(products) if product in self._made_by]

    def _start(self, work: Work, submit: Callable[[int], PrefectFuture[Any]]) -> None:
        if self.request.searches_at_once > 1 and self.branches > 1:
            time.sleep(GATHER_SECONDS)
        try:
            work.future = submit(
                max(1, min(self.branches - work.branches + 1, self.request.searches_at_once))
            )
            work.future.add_done_callback(lambda _: work.ended.set())
        except BaseException as error:  # The other branches would wait for ever.
            work.error = error
            work.ended.set()

    def _await(self, work: Work) -> None:
        while not work.ended.wait(POLL_SECONDS):
            if not self.monitor.interrupt.is_set():
                continue
            # A task that is still compiling has nothing to hand in, and cannot be stopped.
            if not self.monitor.has_plan_at_stake or time.monotonic() > self._pass_on_interrupt():
                raise RunInterruptedError

    def _pass_on_interrupt(self) -> float:
        """Tell Dask's workers, once. Returns when to stop waiting for their plans."""
        with self.lock:
            if self._gives_up_at is None:
                self._gives_up_at = time.monotonic() + GRACE_SECONDS
                if cluster := getattr(self._runner, "client", None):
                    cluster.run(interrupt_flow_run, self._flow_run, on_error="ignore")
            return self._gives_up_at


_current: ContextVar[Dispatcher] = ContextVar("dispatcher")


def current_dispatcher() -> Dispatcher | None:
    return _current.get(None)


@contextlib.contextmanager
def dispatching(request: Request) -> Iterator[Dispatcher]:
    token = _current.set(dispatcher := Dispatcher(request))
    try:
        yield dispatcher
    finally:
        _current.reset(token)
