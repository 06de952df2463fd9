"""The flows, run on Prefect: on the server that PREFECT_API_URL names, else on an embedded one."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from transitplan.api.cluster import dask_runner
from transitplan.api.compiling import compile_ahead
from transitplan.api.files import PathName, open_run
from transitplan.api.interrupts import interruptible
from transitplan.api.requests import make_request
from transitplan.api.results import Run
from transitplan.api.server import PrefectServer, is_configured
from transitplan.schemas.request import Case, Request, Strategy
from transitplan.schemas.stages import STAGE_NAMES
from transitplan.tasks.inputs.cases import compare_cases, run_cases, sweep_cases
from transitplan.tasks.monitor import Monitor, current_monitor
from transitplan.tasks.outputs.saving import save_record
from transitplan.tasks.outputs.unchanged import same_run
from transitplan.tasks.running.stages import STAGES


def run(
    source: PathName,
    *,
    out: PathName | None = None,
    strategy: str | Strategy | None = None,
    settings: Mapping[str, Any] | None = None,
    store: PathName | None = None,
    edited: PathName | None = None,
    day: bool = False,
    dask: str | None = None,
    _monitor: Monitor | None = None,
) -> Run:
    """Plan one strategy through all stages; without a name, the one that the settings describe."""
    request = make_request("run", source, out, settings, store, edited, day=day)
    return _run_flow("run", run_cases, request, {"strategy": strategy}, dask, _monitor)


def compare(
    source: PathName,
    *,
    out: PathName | None = None,
    strategies: Sequence[str | Strategy] | None = None,
    settings: Mapping[str, Any] | None = None,
    store: PathName | None = None,
    edited: PathName | None = None,
    day: bool = False,
    dask: str | None = None,
    _monitor: Monitor | None = None,
) -> Run:
    """Plan several strategies, by default all. If only some have a plan, raises IncompleteRunError."""
    request = make_request("compare", source, out, settings, store, edited, day=day)
    arguments = {"strategies": list(strategies) if strategies else None}
    return _run_flow("compare", compare_cases, request, arguments, dask, _monitor)


def sweep(
    source: PathName,
    vary: Mapping[str, Sequence[Any]],
    *,
    out: PathName | None = None,
    strategy: str | Strategy | None = None,
    settings: Mapping[str, Any] | None = None,
    store: PathName | None = None,
    edited: PathName | None = None,
    day: bool = False,
    dask: str | None = None,
    _monitor: Monitor | None = None,
) -> Run:
    """Plan each combination of the values in `vary`. A case without a plan is listed with the reason."""
    request = make_request("sweep", source, out, settings, store, edited, day=day)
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
            current_monitor().doing("reading and checking the input")
            # Bad input ends the command here, before any server starts.
            cases = make_cases(request, **arguments)
            if not _repeat_last_run(name, request, cases):
                _call_flow(name, request, arguments, cases, dask, processes)

        interruptible(work, monitor)
    return open_run(request.out)


def _repeat_last_run(name: str, request: Request, cases: Sequence[Case]) -> bool:
    """With nothing to do, an embedded server is not worth starting. The user's own hears of every run."""
    if not (record := same_run(request, name, cases)) or is_configured():
        return False
    store = cases[0].chain.store
    shown = set()
    for case_name, case in record.cases.items():
        for stage, found in list(case.artifacts.items())[1:]:
            if found not in shown:
                shown.add(found)
                label = stage if name == "run" else f"{stage} [{case_name}]"
                current_monitor().finished(label, store.manifest(found), reused=True)
    save_record(request, record)
    return True


def _call_flow(
    name: str,
    request: Request,
    arguments: Mapping[str, Any],
    cases: list[Case],
    dask: str | None,
    processes: contextlib.ExitStack,
) -> None:
    current_monitor().doing("starting Prefect and preparing the models (slow the first time)")
    server = processes.enter_context(PrefectServer())
    from transitplan.flows import planning
    from transitplan.tasks.wiring.ends import prepared

    first = cases[0]
    tables = first.chain.tables()
    compiled = [
        STAGES[stage].package for stage in STAGE_NAMES if STAGES[stage].has_kernels(tables, first.settings)
    ]
    processes.enter_context(compile_ahead(compiled, first.settings.search.thread_count))
    for stage in STAGE_NAMES:
        if server.is_starting:
            STAGES[stage].warm_up(tables, first.settings)
    with server.connected(), prepared(cases):
        if server.notice:
            current_monitor().tell(server.notice)
        flow = getattr(planning, name)
        if dask:
            runner, searches_at_once = dask_runner(dask, first.settings.search.thread_count, processes)
            flow = flow.with_options(task_runner=runner)
            request = request.model_copy(update={"searches_at_once": searches_at_once})
        state = flow(request, **{key: _named(value) for key, value in arguments.items()}, return_state=True)
        server.await_records(state)
        state.result()


def _named(argument: Any) -> Any:
    """For Prefect's record of the flow's parameters. The cases themselves hold the user's functions."""
    if isinstance(argument, list):
        return [_named(item) for item in argument]
    return getattr(argument, "__name__", "custom") if callable(argument) else argument
