"""The files of a run folder that are for people and other programs."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from transitplan.formats.summary import write_summary
from transitplan.schemas.request import Request
from transitplan.schemas.store.chain import STAGE_NAMES
from transitplan.schemas.store.run_folder import RunFolder
from transitplan.schemas.store.stored_run import StoredRun

REPORT_FILE = "report.html"
SUMMARY_FILE = "summary.csv"
TIMETABLE_FILE = "Timetable.csv"


def require_writable(request: Request, command: str) -> None:
    RunFolder(request.out).require_writable(_names_for(command))


def _names_for(command: str) -> tuple[str, ...]:
    if command in STAGE_NAMES:
        return (TIMETABLE_FILE,) if command == "timetable" else ()
    return (REPORT_FILE, SUMMARY_FILE)


def files_for(run: StoredRun, kept_in: Path | None = None) -> dict[str, bytes]:
    """`kept_in` is a folder that holds the files of an equal run, unless somebody removed them."""
    names = _names_for(run.record.command)
    if kept_in and all((kept_in / name).is_file() for name in names):
        return {name: (kept_in / name).read_bytes() for name in names}
    if TIMETABLE_FILE in names:
        return _timetable_file(run)
    if not names or run.record.interrupted:
        return {}
    return {REPORT_FILE: report_file(run), SUMMARY_FILE: _written(write_summary, run.record)}


def report_file(run: StoredRun) -> bytes:
    # The plotting library is slow to import, and the single-stage commands do without it.
    from transitplan.report import render

    return render(run.comparison()).encode()


def _timetable_file(run: StoredRun) -> dict[str, bytes]:
    from transitplan.formats.libraries.timpasslib import write_timetable

    (case,) = run.record.cases.values()
    tables = (
        run.store.tables(case.artifacts["timetable"], {"timetable"}) if "timetable" in case.artifacts else {}
    )
    return {TIMETABLE_FILE: _written(write_timetable, tables["timetable"])} if tables else {}


def _written(write: Callable[[Any, Path], None], content: object) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        write(content, file := Path(scratch, "file"))
        return file.read_bytes()
