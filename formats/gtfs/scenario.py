"""The steps from a feed and a demand file to a scenario."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from transitplan.formats.demand.source import DemandSource
from transitplan.formats.demand.unmatched import UNMATCHED
from transitplan.formats.gtfs.assumptions import Assumption
from transitplan.formats.gtfs.passengers import Passengers, check_source, read_passengers
from transitplan.formats.gtfs.service import read_service
from transitplan.formats.gtfs.window import Window
from transitplan.formats.tabular.clocks import DAY_MINUTES
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override

LONGEST_WALK_KM = 5
NO_DEMAND = (
    "There is no demand yet. Before planning, fill demand.csv with origin, destination and passengers an "
    "hour, or import again with --demand or --boardings."
)


@dataclass(frozen=True)
class ImportedScenario(Scenario):
    assumptions: Mapping[str, Assumption] = field(default_factory=dict)  # the settings, by dotted key
    unmatched: pd.DataFrame = field(default_factory=UNMATCHED.frame)
    counts: pd.DataFrame | None = None  # from which the demand is still to be estimated


def import_gtfs(
    feed: Path,
    *,
    date: datetime.date,
    start: float,
    end: float,
    demand: DemandSource | None = None,
    modes: Collection[str] = (),
    walk_km: float | None = None,
) -> ImportedScenario:
    """The service of the `modes`, or of all, that sets out from `start` to `end` minutes after midnight."""
    window = Window(date, start, end)
    _check(window, demand, walk_km)
    notes: list[str] = []
    service = read_service(feed, window, modes, notes)
    assumptions = dict(service.assumptions)
    if walk_km is not None:
        assumptions["walking.access_km"] = assumptions["walking.access_km"]._replace(value=walk_km)
    if demand:
        passengers = read_passengers(demand, service, window, _settings(assumptions, feed), notes)
    else:
        passengers = Passengers()
        notes.append(NO_DEMAND)
    assumptions |= passengers.assumptions
    return ImportedScenario(
        {**service.tables, **passengers.tables},
        _settings(assumptions, feed),
        notes=tuple(dict.fromkeys(notes)),
        assumptions=assumptions,
        unmatched=passengers.unmatched,
        counts=passengers.counts,
    )


def _settings(assumptions: Mapping[str, Assumption], feed: Path) -> Settings:
    return override(Settings(), {key: value for key, (value, _) in assumptions.items()}, str(feed))


def _check(window: Window, demand: DemandSource | None, walk_km: float | None) -> None:
    if not 0 <= window.start < window.end <= 2 * DAY_MINUTES:
        remedy = "--to must be after --from and at most 48:00; past midnight write 25:00 for 01:00."
        raise InputError(Fault(f"{window} is not a time window", remedy))
    if not 1900 < window.date.year < 9999:
        raise InputError(Fault(f"no feed has service on {window.date}", "Correct the year."))
    if walk_km is not None and not 0 < walk_km <= LONGEST_WALK_KM:
        remedy = f"Give km above 0 and at most {LONGEST_WALK_KM}, such as 0.8."
        raise InputError(Fault(f"--walk-km cannot be {walk_km:g}", remedy))
    if demand:
        check_source(demand)
