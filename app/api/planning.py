"""The flows, run on Prefect: on the server that PREFECT_API_URL names, else on an embedded one."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from transitplan.api.cluster import dask_runner
from transitplan.api.files import PathName, open_run
from transitplan.api.interrupts import interruptible
from transitplan.api.requests import make_request
from transitplan.api.results import Run
from transitplan.api.server import PrefectServer
from transitplan.schemas.request import Case, Request
from transitplan.tasks.inputs.cases import compare_cases, run_cases, sweep_cases
from transitplan.tasks.monitor import Monitor, current_monitor
from transitplan.tasks.running.stages import STAGES


def run(
    source: PathName,
    *,
    out: PathName | None = None,
    strategy: str | None = None,
    settings: Mapping[str, Any] | None = None,
    store: PathName | None = None,
    edited: PathName | None = None,
    dask: str | None = None,
    _monitor: Monitor | None = None,
) -> Run:
    """Plan one strategy through all stages; without a name, the one that the settings describe."""
    request = make_request("run", source, out, settings, store, edited)
    return _run_flow("run", run_cases, request, {"strategy": strategy}, dask, _monitor)


def compare(
    source: PathName,
    *,
    out: PathName | None = None,
    strategies: Sequence[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    store: PathName | None = None,
    edited: PathName | None = None,
    dask: str | None = None,
    _monitor: Monitor | None = None,
) -> Run:
    """Plan several strategies, by default all. If only some have a plan, raises IncompleteRunError."""
    request = make_request("compare", source, out, settings, store, edited)
    arguments = {"strategies": list(strategies) if strategies else None}
    return _run_flow("compare", compare_cases, request, arguments, dask, _monitor)


def sweep(
    source: PathName,
    vary: Mapping[str, Sequence[Any]],
    *,
    out: PathName | None = None,
    strategy: str | None = None,
    settings: Mapping[str, Any] | None = None,
    store: PathName | None = None,
    edited: PathName | None = None,
    dask: str | None = None,
    _monitor: Monitor | None = None,
) -> Run:
    """Plan each combination of the values in `vary`. A case without a plan is listed with the reason."""
    request = make_request("sweep", source, out, settings, store, edited)
    arguments = {"vary": {key: list(values) for key, values in vary.items()}, "strategy": strategy}
    return _run_flow("sweep", sweep_cases, request, arguments, dask, _monitor)


def _run_flow(
    name: str,
    make_cases: Callable[..., list[Case]],
    request: Request,
    arguments: dict[str, Any],
    dask: str | None,
    monitor: Monitor | None,
) -> Run:
    # Held out here, so that their processes end even if the working thread does not.
    with contextlib.ExitStack() as processes:

        def work() -> None:
            doing = current_monitor().doing
            doing("reading and checking the input")
            # Bad input ends the command here, before any server starts.
            first, *_ = make_cases(request, **arguments)
            doing("starting Prefect and preparing the models (slow the first time)")
            server = processes.enter_context(PrefectServer())
            from transitplan.flows import planning

            tables = first.chain.tables()
            for stage in STAGES.values():
                if server.is_starting:
                    stage.warm_up(tables, first.settings)
            with server.connected():
                flow, shared = getattr(planning, name), request
                if dask:
                    runner, searches_at_once = dask_runner(
                        dask, first.settings.search.thread_count, processes
                    )
                    flow = flow.with_options(task_runner=runner)
                    shared = request.model_copy(update={"searches_at_once": searches_at_once})
                state = flow(shared, **arguments, return_state=True)
                server.await_records(state)
                state.result()

        interruptible(work, monitor)
    return open_run(request.out)
