"""One stage, without a server."""

import contextlib
import importlib
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from transitplan.api.compiling import compile_ahead
from transitplan.api.files import PathName, open_run
from transitplan.api.interrupts import interruptible
from transitplan.api.requests import make_request
from transitplan.api.results import Run
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.request import Case, Request
from transitplan.schemas.stages import STAGE_NAMES
from transitplan.schemas.store.chain import Chain
from transitplan.tasks.inputs.cases import edited_stage, stage_case
from transitplan.tasks.monitor import Monitor, current_monitor
from transitplan.tasks.outputs.saving import save_run
from transitplan.tasks.running.local_run import missing_before, ready_for, run_here
from transitplan.tasks.running.stages import STAGES

# Reading, checking and saving count towards the time limit, but take no more than this share of it.
MOST_SHARE_FOR_OVERHEAD = 0.15


def run_stage(
    stage: str,
    source: PathName,
    *,
    out: PathName | None = None,
    strategy: str | None = None,
    settings: Mapping[str, Any] | None = None,
    store: PathName | None = None,
    edited: PathName | None = None,
    start: PathName | None = None,
    _monitor: Monitor | None = None,
) -> Run:
    """Run one stage, and first the earlier ones that it needs and `source` lacks.

    If `edited` is this stage's own result, it is checked and scored instead of searched for.
    `start` is a timetable for the `timetable` stage to improve.
    """
    started = time.monotonic()
    if stage not in STAGE_NAMES:
        remedy = f"{did_you_mean(stage, STAGE_NAMES)}Stages: {', '.join(STAGE_NAMES)}."
        raise InputError(Fault(f"unknown stage {stage!r}", remedy))
    request = make_request(stage, source, out, settings, store, edited)

    # Held out here, so that the processes that compile end even if the working thread does not.
    with contextlib.ExitStack() as processes:

        def work() -> None:
            current_monitor().doing("reading and checking the input")
            importlib.import_module(STAGES[stage].package)  # While the validator loads in its own process.
            is_handed_back = _is_handed_back(request, stage)
            case = stage_case(request, strategy, stage)
            if not is_handed_back:
                processes.enter_context(
                    compile_ahead(_with_kernels(case, stage), case.settings.search.thread_count)
                )
                case = _plan(ready_for(case, stage), stage, start, started)
            save_run(request, stage, [case])

        interruptible(work, _monitor)
    return open_run(request.out)


def _plan(case: Case, stage: str, start: PathName | None, started: float) -> Case:
    first = _start(case, stage, Path(start)) if start else None
    limit = case.settings.search.time_limit_seconds
    # Loading the libraries before this, and saving afterwards, take about as long again.
    overhead = 2 * (time.monotonic() - started)
    return run_here(case, stage, first, limit - min(overhead, limit * MOST_SHARE_FOR_OVERHEAD))


def _with_kernels(case: Case, last: str) -> list[str]:
    stages = [STAGES[name] for name in (*missing_before(case, last), last)]
    return [stage.package for stage in stages if stage.has_kernels(case.chain.tables(), case.settings)]


def _is_handed_back(request: Request, stage: str) -> bool:
    if not (edited := edited_stage(request.edited)):
        return False
    if STAGE_NAMES.index(edited) > STAGE_NAMES.index(stage):
        problem = f"this is a result of `{edited}`, which comes after `{stage}`"
        raise InputError(
            Fault(problem, f"Use `transitplan {edited}` or `transitplan run`.", str(request.edited))
        )
    return edited == stage


def _start(case: Case, stage: str, path: Path) -> Chain:
    if stage != "timetable" or edited_stage(path) != "timetable":
        raise InputError(
            Fault("only a timetable can be a start", "Give one to `transitplan timetable`.", str(path))
        )
    from transitplan.tasks.edits import apply_edit  # It loads the models of several stages.

    return apply_edit(case, path).chain
