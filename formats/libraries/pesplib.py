"""PESPlib files: activities with bounds and weights, and nothing about stops or lines."""

import re
from pathlib import Path

import numpy as np

from transitplan.formats.libraries.activity_bounds import activity_table, with_whole_bounds
from transitplan.formats.tabular.semicolon_file import parse_rows, split_rows
from transitplan.formats.tabular.text_file import plain, read_text, unicode_form
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.route import ACTIVITIES, CLOCK, EVENTS
from transitplan.schemas.tables.scenario import STOPS

PLACEHOLDER = "-"
OPENING_BYTES = 20_000
HEADER = re.compile(r"^[# \t]*\d+[ \t]+\d+[ \t]+(\d+)[ \t;,]*$", re.MULTILINE)
ACTIVITY = re.compile(r"(-?\d+([.,]0*)?;){3}(-?[\d.,]+;){2}-?\d")
ACTIVITY_ROWS = activity_table(without="type")


def is_pesplib(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        opening = file.read(OPENING_BYTES)
    rows = split_rows(plain(opening.decode(unicode_form(opening), "replace")).replace("\r", "\n"))
    return any(ACTIVITY.match(";".join(map(str.strip, fields))) for fields in rows)


def read_pesplib(file: Path, period: int = 60) -> Scenario:
    """The instance. A header `# activities events period` wins over `period`."""
    notes: list[str] = []
    text = read_text(file, notes)
    if header := HEADER.search(text[:OPENING_BYTES].replace('"', "")):
        period, text = int(header[1]), HEADER.sub("", text, count=1)
    else:
        notes.append(f"{file} does not give its period, so it is {period}; period_minutes sets another.")
    activities = with_whole_bounds(parse_rows(text, ACTIVITY_ROWS, str(file), notes), str(file), notes)
    events = {
        "event_id": np.union1d(activities["from_event"], activities["to_event"]),
        "type": "departure",
        "stop_id": PLACEHOLDER,
        "line_id": PLACEHOLDER,
        "direction": 0,
        "repetition": 1,
    }
    tables = {
        "clock": CLOCK.frame([{"period": period, "units_per_minute": 1, "change_penalty": 0}]),
        "stops": STOPS.frame({"stop_id": [PLACEHOLDER]}),
        "events": EVENTS.frame(events),
        "activities": ACTIVITIES.frame(activities.assign(type="activity")),
    }
    settings = override(Settings(), {"name": file.stem}, str(file))
    return Scenario(tables, settings, {"activities": str(file)}, tuple(notes))
