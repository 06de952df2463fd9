"""PESPlib files: activities with bounds and weights, and nothing about stops or lines."""

import re
from pathlib import Path

import numpy as np

from transitplan.formats.timpasslib import read_rows
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.route import ACTIVITIES, CLOCK, EVENTS
from transitplan.schemas.tables.scenario import STOPS

PLACEHOLDER = "-"
HEADER = re.compile(r"^#?[ \t]*\d+[ \t]+\d+[ \t]+(\d+)\s*$", re.MULTILINE)
ACTIVITY = re.compile(r"^[ \t]*(-?[\d.]+[ \t]*;[ \t]*){5}-?[\d.]+", re.MULTILINE)


def is_pesplib(path: Path) -> bool:
    return path.is_file() and bool(ACTIVITY.search(_opening(path)))


def read_pesplib(file: Path, period: float = 60) -> Scenario:
    """The instance. A header `# activities events period` wins over `period`."""
    activities = read_rows(
        file, activity_id=int, from_event=int, to_event=int, lower=int, upper=int, passengers=float
    )
    header = HEADER.search(_opening(file))
    events = {
        "event_id": np.union1d(activities["from_event"], activities["to_event"]),
        "type": "departure",
        "stop_id": PLACEHOLDER,
        "line_id": PLACEHOLDER,
        "direction": 0,
        "repetition": 1,
    }
    clock = {
        "period": int(header[1]) if header else round(period),
        "units_per_minute": 1,
        "change_penalty": 0,
    }
    tables = {
        "clock": CLOCK.frame([clock]),
        "stops": STOPS.frame({"stop_id": [PLACEHOLDER]}),
        "events": EVENTS.frame(events),
        "activities": ACTIVITIES.frame(activities.assign(type="activity")),
    }
    return Scenario(tables, override(Settings(), {"name": file.stem}, str(file)), {"activities": str(file)})


def _opening(file: Path) -> str:
    with file.open(encoding="utf-8-sig", errors="replace") as text:
        return text.read(10_000)
