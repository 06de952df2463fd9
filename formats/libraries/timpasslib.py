"""TimPassLib instances: an event-activity network with its demand, and timetables for it."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.libraries.activity_bounds import activity_table, with_whole_bounds
from transitplan.formats.lintim.config import Config
from transitplan.formats.tabular.semicolon_file import read_rows, write_rows
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.declaration import Column, Table
from transitplan.schemas.tables.route import ACCESS, ACTIVITIES, CLOCK, EVENTS, ROUTED_DEMAND
from transitplan.schemas.tables.scenario import DEMAND, STOPS
from transitplan.schemas.tables.timetable import TIMETABLE
from transitplan.schemas.views.demand import period_demand

FILES = {"clock": "Config.csv", "events": "Events.csv", "activities": "Activities.csv", "demand": "OD.csv"}
DIRECTIONS = (">", "<")
EVENT_ROWS = replace(
    EVENTS,
    columns=(
        *EVENTS.columns[:4],
        Column("direction", "text", "", default=DIRECTIONS[0]),
        Column("repetition", "integer", "", default=1),
    ),
)
ACTIVITY_ROWS = activity_table(without="passengers")
OD_ROWS = replace(DEMAND, columns=DEMAND.columns[:3])


def is_timpasslib(path: Path) -> bool:
    return (path / FILES["events"]).is_file() or (path / FILES["activities"]).is_file()


def read_timpasslib(folder: Path) -> Scenario:
    """The instance, with a time unit taken as a minute. Its activities have no passengers yet."""
    paths = {name: folder / file for name, file in FILES.items()}
    notes: list[str] = []
    settings = override(Settings(), {"name": folder.resolve().name}, str(folder))
    events = _read_events(paths["events"], notes)
    activities = _read(paths["activities"], ACTIVITY_ROWS, notes)
    activities = with_whole_bounds(activities, str(paths["activities"]), notes)
    demand = DEMAND.frame(_read(paths["demand"], OD_ROWS, notes))
    stop_ids = pd.concat([events["stop_id"], demand["origin"], demand["destination"]]).unique()
    tables = {
        "clock": _read_clock(paths["clock"], notes),
        "stops": STOPS.frame({"stop_id": stop_ids}),
        "events": events,
        "activities": ACTIVITIES.frame(activities.assign(type=activities["type"].str.lower(), passengers=0)),
        "demand": demand,
        "routed_demand": ROUTED_DEMAND.frame(period_demand(demand, settings)),
        "access": ACCESS.frame(),
    }
    return Scenario(tables, settings, {name: str(path) for name, path in paths.items()}, tuple(notes))


def read_timetable(file: Path) -> pd.DataFrame:
    """The table `timetable`, from lines of `event_id; time`."""
    return read_rows(file, TIMETABLE, [])


def write_timetable(times: pd.DataFrame, file: Path) -> None:
    write_rows(TIMETABLE.frame(times), file)


def _read(file: Path, table: Table, notes: list[str]) -> pd.DataFrame:
    """The library's stops are numbers, so 7.0 in one file is 7 in another."""
    rows = read_rows(file, table, notes)
    if rows.empty and table is not OD_ROWS:
        raise InputError(Fault(f"there are no {table.name}", "Give one on each line.", str(file)))
    stops = [column.name for column in table.columns if column.references == "stops"]
    return rows.assign(**{name: rows[name].str.removesuffix(".0") for name in stops})


def _read_clock(file: Path, notes: list[str]) -> pd.DataFrame:
    config = Config()
    config.read(file, notes)
    if "period_length" not in config.entries:
        raise InputError(Fault("the period is missing", "Add a line such as `period_length; 60`.", str(file)))
    if (period := config.factor("period_length")) % 1:
        raise config.refusal("period_length", "Write a whole number.")
    if "ean_change_penalty" not in config.entries:
        notes.append(f"{file} has no ean_change_penalty, so a change costs only its time.")
    penalty = config.number("ean_change_penalty", 0)
    return CLOCK.frame([{"period": period, "units_per_minute": 1, "change_penalty": penalty}])


def _read_events(file: Path, notes: list[str]) -> pd.DataFrame:
    events = _read(file, EVENT_ROWS, notes)
    unknown = events["direction"][~events["direction"].isin(DIRECTIONS)]
    refuse(faults_at(unknown, "{!r} is not a direction", "Write > or <.", str(file)))
    return EVENTS.frame(events.assign(direction=events["direction"] == DIRECTIONS[1]))
