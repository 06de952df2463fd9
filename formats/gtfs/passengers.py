"""What the agency's own files add to its feed: demand between stops or zones, or counts at stops."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from transitplan.formats.demand import pairs
from transitplan.formats.demand.counts import file as count_file
from transitplan.formats.demand.counts.read import read_counts
from transitplan.formats.demand.matching import Matcher
from transitplan.formats.demand.read import read_demand
from transitplan.formats.demand.source import DemandSource, Reading
from transitplan.formats.demand.unmatched import UNMATCHED
from transitplan.formats.demand.zones import file as zone_file
from transitplan.formats.demand.zones.joining import with_zones, zone_stops
from transitplan.formats.gtfs.assumptions import Assumption
from transitplan.formats.gtfs.demand_settings import count_assumptions, demand_assumptions
from transitplan.formats.gtfs.service import Service
from transitplan.formats.gtfs.window import Window
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import DEMAND


@dataclass(frozen=True)
class Passengers:
    tables: Tables = field(default_factory=lambda: {"demand": DEMAND.frame()})
    assumptions: Mapping[str, Assumption] = field(default_factory=dict)
    unmatched: pd.DataFrame = field(default_factory=UNMATCHED.frame)
    counts: pd.DataFrame | None = None


def check_source(source: DemandSource) -> None:
    """What can be refused before any file is read."""
    if source.peak_share is not None and not 0 < source.peak_share <= 1:
        remedy = "Give a share above 0 and at most 1, such as 0.1 for a day's demand."
        raise InputError(Fault(f"--peak-share cannot be {source.peak_share:g}", remedy))
    roles = count_file.ROLES if source.by_stop else pairs.ROLES + zone_file.ROLES * bool(source.zones)
    for role in source.columns:
        if role not in roles:
            remedy = f"{did_you_mean(role, roles)}With these files it knows: {', '.join(roles)}."
            raise InputError(Fault(f"--columns does not know {role!r}", remedy))


def read_passengers(
    source: DemandSource, service: Service, window: Window, settings: Settings, notes: list[str]
) -> Passengers:
    tables = service.tables
    if source.zones:
        zones = zone_stops(
            zone_file.read_zone_file(source.zones, source.columns, notes), tables["stops"], notes
        )
        places = zones.assign(station=zones["stop_id"], stop_code=zones["stop_id"])
        matcher = Matcher(places, zones["stop_id"], source.codes, notes, home=source.zones.name)
    else:
        matcher = Matcher(service.feed_stops, tables["stops"]["stop_id"], source.codes, notes)
    reading = Reading(
        source, window.date, (window.start, window.end), service.timezone, matcher.is_stop, notes
    )
    if source.by_stop:
        counts, unmatched = read_counts(tables, settings.walking.access_km or 0, matcher, reading)
        assumptions = count_assumptions(counts, window, source.peak_share, str(source.path), notes)
        return Passengers(assumptions=assumptions, unmatched=unmatched, counts=counts)
    demand, unmatched = read_demand(matcher, reading)
    added = {"demand": demand}
    if source.zones:
        added |= with_zones({**tables, **added}, zones, settings, reading)
    return Passengers(
        added, demand_assumptions(demand, tables["lines"], window, source.peak_share, notes), unmatched
    )
