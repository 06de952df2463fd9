"""TimPassLib instances: an event-activity network with its demand, and timetables for it."""

from pathlib import Path

import numpy as np
import pandas as pd

from transitplan.schemas.demand import period_demand
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.route import ACCESS, ACTIVITIES, CLOCK, EVENTS, ROUTED_DEMAND
from transitplan.schemas.tables.scenario import DEMAND, STOPS
from transitplan.schemas.tables.timetable import TIMETABLE

FILES = {"clock": "Config.csv", "events": "Events.csv", "activities": "Activities.csv", "demand": "OD.csv"}
DIRECTIONS = (">", "<")


def is_timpasslib(path: Path) -> bool:
    return (path / FILES["events"]).is_file() and (path / FILES["activities"]).is_file()


def read_timpasslib(folder: Path) -> Scenario:
    """The instance, with a time unit taken as a minute. Its activities have no passengers yet."""
    paths = {name: folder / file for name, file in FILES.items()}
    clock = _read_clock(paths["clock"])
    settings = override(Settings(), {"name": folder.resolve().name}, str(folder))
    events = _read_events(paths["events"])
    demand = DEMAND.frame(read_rows(paths["demand"], origin=str, destination=str, passengers=float))
    activities = read_rows(
        paths["activities"], activity_id=int, type=str, from_event=int, to_event=int, lower=int, upper=int
    )
    stop_ids = pd.concat([events["stop_id"], demand["origin"], demand["destination"]]).unique()
    tables = {
        "clock": clock,
        "stops": STOPS.frame({"stop_id": stop_ids}),
        "events": events,
        "activities": ACTIVITIES.frame(activities.assign(type=activities["type"].str.lower(), passengers=0)),
        "demand": demand,
        "routed_demand": ROUTED_DEMAND.frame(period_demand(demand, settings)),
        "access": ACCESS.frame(),
    }
    return Scenario(tables, settings, {name: str(path) for name, path in paths.items()})


def read_timetable(file: Path) -> pd.DataFrame:
    """The table `timetable`, from lines of `event_id; time`."""
    return TIMETABLE.frame(read_rows(file, event_id=int, time=int))


def write_timetable(times: pd.DataFrame, file: Path) -> None:
    lines = (f"{event}; {time}\n" for event, time in zip(times["event_id"], times["time"], strict=True))
    file.write_text("# event_id; time\n" + "".join(lines), encoding="utf-8", newline="\n")


def read_rows(file: Path, **columns: type) -> pd.DataFrame:
    """The first columns of a file of semicolons and # comments, indexed by line number."""
    try:
        text = file.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", "Check the path.", str(file))) from None
    lines = {number: line.split("#")[0] for number, line in enumerate(text.splitlines(), 1)}
    rows = {
        n: [cell.strip().strip('"') for cell in line.split(";")] for n, line in lines.items() if ";" in line
    }
    cells = pd.DataFrame(list(rows.values()), index=list(rows)).reindex(columns=range(len(columns)))
    cells.columns = list(columns)
    return cells.assign(
        **{name: _numbers(cells[name], kind, file) for name, kind in columns.items() if kind is not str}
    )


def _numbers(cells: pd.Series, kind: type, file: Path) -> pd.Series:
    values = pd.to_numeric(cells, errors="coerce")
    if (bad := ~np.isfinite(values)).any():
        row = bad.idxmax()
        raise InputError(Fault(f"{cells[row]!r} is not a number", "Correct it.", str(file), row, cells.name))
    return values.astype(kind)


def _read_clock(file: Path) -> pd.DataFrame:
    config = read_rows(file, key=str, value=str)
    values = {}
    for name, key in (("period", "period_length"), ("change_penalty", "ean_change_penalty")):
        found = config["value"][config["key"] == key]
        if found.empty:
            raise InputError(Fault(f"{key} is missing", f"Add a line `{key}; NUMBER`.", str(file)))
        values[name] = _numbers(found, float, file).iloc[-1]
    return CLOCK.frame([{**values, "units_per_minute": 1}])


def _read_events(file: Path) -> pd.DataFrame:
    events = read_rows(file, event_id=int, type=str, stop_id=str, line_id=str, direction=str, repetition=int)
    return EVENTS.frame(
        events.assign(type=events["type"].str.lower(), direction=events["direction"] == DIRECTIONS[1])
    )
