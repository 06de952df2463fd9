"""Working with scenarios and finished runs."""

import importlib
import shutil
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from transitplan.api.results import Run
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.store import stored_run
from transitplan.schemas.store.new_files import new_files
from transitplan.schemas.store.run_folder import RECORD_FILE, RunFolder
from transitplan.schemas.store.run_record import RunRecord
from transitplan.schemas.store.stored_run import StoredRun, cut_after
from transitplan.tasks.changes import changes_between
from transitplan.tasks.inputs.locating import bundled_folders, locate

PathName = str | PathLike[str]

STANDARD_FORMATS = ("gtfs", "lintim", "timpasslib", "xlsx", "geojson")
FORMATS_OF_A_DAY = ("gtfs", "xlsx")
EDITABLE_STAGES = {"lines": "lines", "timetable": "timetable", "schedule": "short-turn"}
FORMATS = (*STANDARD_FORMATS, *EDITABLE_STAGES, "handoff")


def open_run(path: PathName) -> Run:
    """A run folder, a zip of one, or an earlier run's record in `history`."""
    return Run(Path(path), stored_run.open_run(Path(path)))


def check(path: PathName) -> list[str]:
    """Validate a scenario, an artifact or a run. Returns the findings, or raises InputError."""
    from transitplan.tasks.inputs.checking import check_path

    return check_path(locate(path))


def diff(earlier: PathName, later: PathName) -> list[str]:
    """What changed from one run to another: inputs, settings, lines, frequencies, cost and travel time."""
    return list(changes_between(stored_run.open_run(Path(earlier)), stored_run.open_run(Path(later))))


def init(folder: PathName, *, example: str = "seville", overwrite: bool = False) -> Path:
    """Copy a bundled example into a folder, as a scenario to start from."""
    examples = bundled_folders()
    if example not in examples:
        remedy = f"{did_you_mean(example, examples)}Choose from: {', '.join(examples)}."
        raise InputError(Fault(f"there is no example {example!r}", remedy))
    with new_files(Path(folder), overwrite=overwrite) as draft:
        draft.mkdir()
        for file in examples[example].iterdir():
            shutil.copyfile(file, draft / file.name)
    return Path(folder)


def write_report(run: PathName, out: PathName | None = None, *, overwrite: bool = False) -> Path:
    """Write the HTML report of any run, by default into its folder."""
    from transitplan.tasks.outputs.readable_files import REPORT_FILE, report_file

    folder, stored = Path(run), stored_run.open_run(Path(run))
    if out is None and (folder / RECORD_FILE).is_file():
        RunFolder(folder).add({REPORT_FILE: report_file(stored)})
        return folder / REPORT_FILE
    with new_files(target := Path(out or REPORT_FILE), overwrite=overwrite) as draft:
        draft.write_bytes(report_file(stored))
    return target


def export(
    format: str,
    run: PathName,
    out: PathName,
    *,
    strategy: str | None = None,
    stage: str | None = None,
    overwrite: bool = False,
    **options: Any,
) -> list[str]:
    """Write one strategy of a run, as it was after `stage`, in another format. Returns notes."""
    if format not in FORMATS:
        remedy = f"{did_you_mean(format, FORMATS)}Choose from: {', '.join(FORMATS)}."
        raise InputError(Fault(f"unknown format {format!r}", remedy))
    if options and format != "gtfs":
        raise InputError(Fault(f"{', '.join(options)}: only a GTFS export takes this", "Leave it out."))
    whole = stored_run.open_run(Path(run))
    name = whole.record.choose(strategy)
    record = cut_after(whole.record, name, stage or list(whole.record.cases[name].artifacts)[-1])
    with new_files(Path(out), overwrite=overwrite) as draft:
        notes = _write(format, StoredRun(record, whole.store), name, draft, options)
    return [*_caveats(whole.record, name, chosen=strategy is None), *notes]


def _caveats(record: RunRecord, name: str, *, chosen: bool) -> Iterator[str]:
    if chosen and len(record.cases) > 1:
        yield f"This is {name}, which has the least travel time; --strategy takes another."
    if failure := record.cases[name].failure:
        yield f"{name} failed at `{failure.stage}`: only its earlier stages are here."
    if record.interrupted:
        yield "The run was interrupted: this is its best plan so far."


def _write(format: str, run: StoredRun, name: str, path: Path, options: dict[str, Any]) -> tuple[str, ...]:
    from transitplan.formats.handback import write_editable
    from transitplan.formats.handoff import write_handoff

    if format == "handoff":
        write_handoff(run, path)
        return ()
    if format in EDITABLE_STAGES:
        return write_editable(run.plan(name), path, EDITABLE_STAGES[format])
    plan, notes = run.plan(name), list[str]()
    if format in FORMATS_OF_A_DAY:
        from transitplan.api.service_day import with_service_day

        plan, notes = with_service_day(plan, options.pop("start", None), options.pop("end", None))
    writer = importlib.import_module(f"transitplan.formats.export.{format}")
    return (*notes, *writer.write(plan, path, **options))
