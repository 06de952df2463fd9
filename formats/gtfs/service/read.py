"""The steps from a feed to the tables and settings of its service."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from transitplan.formats.gtfs.assumptions import Assumption, feed_assumptions, with_other_capacities
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.service.day import read_day
from transitplan.formats.gtfs.service.folding import folded
from transitplan.formats.gtfs.service.hops import hops_of
from transitplan.formats.gtfs.service.labels import label_tables
from transitplan.formats.gtfs.service.lines import read_lines
from transitplan.formats.gtfs.service.links import links_table, rides, turns
from transitplan.formats.gtfs.service.patterns import patterns_of
from transitplan.formats.gtfs.service.rules import change_rules, read_transfers, walks
from transitplan.formats.gtfs.service.seated import continuations
from transitplan.formats.gtfs.service.stops import served_stops
from transitplan.formats.gtfs.service.trips import today_tables
from transitplan.formats.gtfs.window import Window
from transitplan.schemas.result import Tables
from transitplan.schemas.views.network import ENDS


@dataclass(frozen=True)
class Service:
    tables: Tables
    assumptions: Mapping[str, Assumption]  # the settings, by dotted key
    feed_stops: pd.DataFrame  # all of the feed's by id, each with the `station` that stands for it

    @property
    def timezone(self) -> str | None:
        return next(iter(self.tables["agencies"]["timezone"].dropna()), None)


def read_service(path: Path, window: Window, modes: Collection[str], notes: list[str]) -> Service:
    """The day's service of the `modes`, or of all. Its lines are the trips that set out in the window."""
    feed = Feed(path, notes)
    day = read_day(feed, window, modes)
    hops, transfers = hops_of(day), read_transfers(feed, day)
    stops, rules = served_stops(day, hops), change_rules(transfers, day)
    labels = label_tables(feed, day, window)
    ridden = rides(hops, day, labels["shapes"])
    links = links_table(ridden, turns(day), walks(stops, rules), day.stops)
    patterns = patterns_of(hops, stops, ridden)
    kept = folded(patterns, stops, window.hours, notes)
    lines, line_of = read_lines(patterns, kept, day.routes)
    busiest = math.ceil(hops.groupby(ENDS)["runs"].sum().max() / window.hours)
    assumptions = feed_assumptions(path.resolve().stem, lines["lines"], busiest, window)
    tables = {"stops": stops, "links": links, **lines}
    tables["lines"] = with_other_capacities(lines["lines"], assumptions["vehicle.mode"].value)
    tables |= today_tables(day, line_of, continuations(day, transfers), ridden)
    tables |= {"change_rules": rules, **labels}
    return Service(tables, assumptions, day.stops)
