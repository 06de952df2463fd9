"""The steps from a feed and a demand file to a scenario."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from transitplan.formats.demand.matching import Matcher
from transitplan.formats.demand.read import UNMATCHED, read_demand
from transitplan.formats.demand.source import DemandSource
from transitplan.formats.gtfs.assumptions import Assumption, demand_assumptions
from transitplan.formats.gtfs.service import read_service
from transitplan.formats.gtfs.window import Window
from transitplan.formats.tabular.clocks import DAY_MINUTES
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.scenario import DEMAND

NO_DEMAND = (
    "There is no demand yet. Before planning, fill demand.csv with origin, destination and passengers an "
    "hour, or import again with --demand."
)


@dataclass(frozen=True)
class ImportedScenario(Scenario):
    assumptions: Mapping[str, Assumption] = field(default_factory=dict)  # the settings, by dotted key
    unmatched: pd.DataFrame = field(default_factory=UNMATCHED.frame)


def import_gtfs(
    feed: Path,
    *,
    date: datetime.date,
    start: float,
    end: float,
    demand: DemandSource | None = None,
    modes: Collection[str] = (),
) -> ImportedScenario:
    """The service of the `modes`, or of all, that sets out from `start` to `end` minutes after midnight."""
    window = Window(date, start, end)
    _check(window, demand)
    notes: list[str] = []
    service = read_service(feed, window, modes, notes)
    tables, stops, assumptions = dict(service.tables), service.feed_stops, dict(service.assumptions)
    tables["demand"], unmatched = DEMAND.frame(), UNMATCHED.frame()
    if demand:
        matcher = Matcher(stops, tables["stops"]["stop_id"], demand.codes, notes)
        tables["demand"], unmatched = read_demand(demand, date, matcher, notes)
        assumptions |= demand_assumptions(tables, window, demand.peak_share, notes)
    else:
        notes.append(NO_DEMAND)
    settings = override(Settings(), {key: value for key, (value, _) in assumptions.items()}, str(feed))
    return ImportedScenario(tables, settings, {}, tuple(dict.fromkeys(notes)), assumptions, unmatched)


def _check(window: Window, demand: DemandSource | None) -> None:
    if not 0 <= window.start < window.end <= 2 * DAY_MINUTES:
        remedy = "--to must be after --from and at most 48:00; past midnight write 25:00 for 01:00."
        raise InputError(Fault(f"{window} is not a time window", remedy))
    if not 1900 < window.date.year < 9999:
        raise InputError(Fault(f"no feed has service on {window.date}", "Correct the year."))
    if demand and demand.peak_share is not None and not 0 < demand.peak_share <= 1:
        remedy = "Give a share above 0 and at most 1, such as 0.1 for a day's demand."
        raise InputError(Fault(f"--peak-share cannot be {demand.peak_share:g}", remedy))
