import datetime

import pandas as pd
import pytest

from transitplan.formats.demand.matching import Matcher
from transitplan.formats.demand.read import read_demand
from transitplan.formats.demand.source import DemandSource, Reading

WEDNESDAY = datetime.date(2026, 3, 18)
IDS = ["A", "B", "D", "E", "O", "1", "2", "3"]
STOPS = pd.DataFrame({"station": IDS, "name": [f"Stop {id_}" for id_ in IDS], "stop_code": None}, IDS)


@pytest.fixture
def notes():
    return []


@pytest.fixture
def matcher(notes):
    return Matcher(STOPS, STOPS["station"], None, notes)


@pytest.fixture
def reading_of(tmp_path, matcher, notes):
    """Of a text, or of the file `demand` that the test has written, on Wednesday 18 March 2026 in Zurich."""

    def reading(text, day=WEDNESDAY, window=(420, 480), **options):
        if text is not None:
            (tmp_path / "demand").write_text(text, encoding="utf-8")
        source = DemandSource(tmp_path / "demand", **options)
        return Reading(source, day, window, "Europe/Zurich", matcher.is_stop, notes)

    return reading


@pytest.fixture
def read(reading_of, matcher):
    """Passengers by `AE` for A to E, or by `AE 420 480` where they have times."""

    def passengers(text, **options):
        demand, _ = read_demand(matcher, reading_of(text, **options))
        return {
            row.origin + row.destination + f" {row.start:g} {row.end:g}" * (row.start >= 0): row.passengers
            for row in demand.itertuples()
        }

    return passengers
