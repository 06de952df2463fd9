"""The tasks at either end of a flow: taking in the cases, and saving them with their report."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar

from prefect import task
from prefect.utilities.annotations import opaque

from transitplan.schemas.request import Case, Request
from transitplan.schemas.store.run_record import RunRecord
from transitplan.tasks.outputs.prefect_ui import show_in_prefect
from transitplan.tasks.outputs.saving import save_run
from transitplan.tasks.outputs.unchanged import inputs_hash
from transitplan.tasks.wiring.dispatcher import current_dispatcher
from transitplan.tasks.wiring.shared_tasks import TASK_OPTIONS

_prepared: ContextVar[list[Case]] = ContextVar("cases")


@contextlib.contextmanager
def prepared(cases: list[Case]) -> Iterator[None]:
    """For a caller that has read and checked the input already, so that the flow does not read it again."""
    token = _prepared.set(cases)
    try:
        yield
    finally:
        _prepared.reset(token)


def take_in(make_cases: Callable[..., list[Case]], request: Request, *arguments: object) -> list[Case]:
    dispatcher = current_dispatcher()
    assert dispatcher
    state = _inputs(make_cases, request, arguments, return_state=True)
    cases = state.result()
    dispatcher.inputs = inputs_hash(cases)
    for case in cases:
        dispatcher.record(case.chain.last, state)
    return cases


def report(request: Request, command: str, cases: Sequence[Case]) -> RunRecord:
    dispatcher = current_dispatcher()
    assert dispatcher
    if dispatcher.monitor.interrupt.is_set():
        return save_run(request, command, cases)  # No time for a task.
    ends = [product for case in cases for product in (case.chain.last, (case.chain.last, "score"))]
    return _report(request, command, opaque(cases), dispatcher.inputs, wait_for=dispatcher.makers(ends))


@task(name="inputs", **TASK_OPTIONS)
def _inputs(make_cases: Callable[..., list[Case]], request: Request, arguments: tuple) -> list[Case]:
    return _prepared.get(None) or make_cases(request, *arguments)


@task(name="report", **TASK_OPTIONS)
def _report(request: Request, command: str, cases: Sequence[Case], inputs: str) -> RunRecord:
    record = save_run(request, command, cases, inputs)
    show_in_prefect(record, cases)
    return record
