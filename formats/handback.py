"""A line plan, timetable or metro schedule as files to edit, and those files read back."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from transitplan.formats.faults import collecting, faults_at, refuse
from transitplan.formats.libraries.timpasslib import read_timetable
from transitplan.formats.scenario.folder import table_paths
from transitplan.formats.tabular.table_file import read_table, write_csv
from transitplan.formats.tabular.text_file import decode, read_bytes
from transitplan.formats.tabular.workbook_file import write_workbook
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.plan import Plan
from transitplan.schemas.result import Tables
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.tables.declaration import Column, Table
from transitplan.schemas.tables.route import EVENTS
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES
from transitplan.schemas.tables.short_turn import SERVICE_STOPS, SERVICES
from transitplan.schemas.tables.timetable import TIMETABLE

STOP_NAME = Column("stop_name", "text", "For the reader; it is not read back.", optional=True)
DESCRIBING_AN_EVENT = [c for c in EVENTS.columns if c.name not in ("event_id", "for_passengers")]
# Whatever a spreadsheet shows of a minute such as 7.333, it is this close to a whole time unit.
UNIT_TOLERANCE = 0.05


def _with_stop_name(table: Table) -> Table:
    place = [column.name for column in table.columns].index("stop_id") + 1
    return Table(table.name, table.meaning, (*table.columns[:place], STOP_NAME, *table.columns[place:]))


TIMES = _with_stop_name(
    Table(
        "timetable",
        "The timetable, with what each event is.",
        (
            EVENTS.columns[0],
            *(Column(column.name, "text", column.meaning, optional=True) for column in DESCRIBING_AN_EVENT),
            Column("minute", "number", "Minutes from the start of the period."),
        ),
    )
)
SHEETS = {
    "lines": (LINES, _with_stop_name(LINE_STOPS)),
    "timetable": (TIMES,),
    "short-turn": (SERVICES, _with_stop_name(SERVICE_STOPS)),
}
EDITABLE = [table.name for sheets in SHEETS.values() for table in sheets]


@dataclass(frozen=True)
class Edit:
    tables: Tables
    files: Mapping[str, str]


def write_editable(plan: Plan, path: Path, stage: str) -> tuple[str, ...]:
    """A workbook with a sheet for each table if `path` ends in .xlsx; else CSV files."""
    sheets = SHEETS[stage]
    if sheets[0].name not in plan.tables:
        raise InputError(Fault(f"the run has no table {sheets[0].name}", f"Run `transitplan {stage}` first."))
    frames = {table: _editable(table, plan.tables) for table in sheets}
    if path.suffix.lower() == ".xlsx":
        write_workbook({table.name: _with_clocks(table, frame) for table, frame in frames.items()}, path)
    elif path.suffix.lower() != ".csv":
        path.mkdir(exist_ok=True)
        for table, frame in frames.items():
            write_csv(frame, table, path / f"{table.name}.csv")
    elif len(sheets) == 1:
        write_csv(frames[sheets[0]], sheets[0], path)
    else:
        raise InputError(
            Fault("two tables do not fit in one CSV file", "Give --out a folder or an .xlsx file.")
        )
    return (f'Edit it, then give `run` or `{stage}` this run with --strategy "{plan.name}" --edited PATH.',)


def stage_of_edit(path: Path) -> str:
    """Known by the names of the sheets or files; a single table is a timetable."""
    if not path.exists():
        raise InputError(Fault("there is no such file or folder", "Check the path.", str(path)))
    parts = _parts(path)
    stages = [stage for stage, sheets in SHEETS.items() if all(table.name in parts for table in sheets)]
    if len(stages) == 1:
        return stages[0]
    named = {path.stem.lower(), *parts} & set(EDITABLE)
    if path.is_file() and len(parts) <= 1 and named <= {"timetable"}:
        return "timetable"
    wanted = "; or ".join(" and ".join(table.name for table in sheets) for sheets in SHEETS.values())
    remedy = f"Give a workbook or folder with: {wanted}. `transitplan export lines` writes one."
    raise InputError(Fault("it is not clear which stage's result this is", remedy, str(path)))


def read_edit(path: Path, stage: str, context: Tables) -> Edit:
    if stage == "timetable" and _is_timpasslib_timetable(path):
        return Edit({"timetable": read_timetable(path)}, {"timetable": str(path)})
    parts, tables, files = _parts(path), {}, {}
    faults: list[Fault] = []
    for table in SHEETS[stage]:
        file, sheet = parts.get(table.name, (path, None))
        files[table.name] = f"{file}, sheet {sheet}" if sheet and len(parts) > 1 else str(file)
        with collecting(faults):
            tables[table.name] = read_table(file, table, sheet).drop(columns=STOP_NAME.name, errors="ignore")
    refuse(faults)
    if stage == "timetable":
        _require_same_events(tables["timetable"], context["events"], files["timetable"])
        tables["timetable"] = _in_time_units(tables["timetable"], context["clock"], files["timetable"])
    return Edit(tables, files)


def _editable(table: Table, tables: Tables) -> pd.DataFrame:
    frame = tables[table.name]
    if table is TIMES:
        minutes = (frame["time"] / tables["clock"]["units_per_minute"].iloc[0]).round(4)
        frame = tables["events"].merge(frame.assign(minute=minutes))
    if "stop_id" in frame:
        frame = frame.assign(stop_name=frame["stop_id"].map(tables["stops"].set_index("stop_id")["name"]))
    return frame[[column.name for column in table.columns]]


def _with_clocks(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(
        **{c.name: frame[c.name].map(format_clock) for c in table.columns if c.type == "clock"}
    )


def _parts(path: Path) -> dict[str, tuple[Path, str | None]]:
    """Where each table is: its file and sheet."""
    if path.is_dir():
        return {name: (file, None) for name, file in table_paths(path, EDITABLE, []).items()}
    try:
        with path.open("rb") as file:
            return {
                name.strip().lower(): (path, name)
                for name in CalamineWorkbook.from_filelike(file).sheet_names
            }
    except CalamineError:
        return {}


def _is_timpasslib_timetable(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".txt", ".tim"):
        return False
    return "minute" not in decode(read_bytes(path), str(path), [])[:2000].lower()


def _require_same_events(times: pd.DataFrame, events: pd.DataFrame, file: str) -> None:
    """Event ids alone would let one strategy's times pass for another's."""
    ours = events.set_index("event_id").reindex(times["event_id"]).set_axis(times.index)
    remedy = "Change only `minute`, and give the --strategy that it was exported from."
    for column in ("stop_id", "type"):
        given = times[column].dropna()
        differing = given[ours[column].notna() & (times[column] != ours[column])]
        refuse(faults_at(differing, "{!r} is not what this plan has for the event", remedy, file))


def _in_time_units(times: pd.DataFrame, clock: pd.DataFrame, file: str) -> pd.DataFrame:
    period, per_minute = clock["period"].iloc[0], clock["units_per_minute"].iloc[0]
    units = times["minute"] * per_minute
    between = times.loc[~((units - units.round()).abs() <= UNIT_TOLERANCE), "minute"]
    refuse(
        faults_at(
            between, "{} is not on the timetable's grid", f"Use steps of {1 / per_minute:.4g} minutes.", file
        )
    )
    return TIMETABLE.frame(times.assign(time=units.round() % period))
