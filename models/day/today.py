"""Today's service day, which a planned day is measured against."""

from functools import cached_property

import pandas as pd

from transitplan.models.blocks import count_vehicles
from transitplan.models.blocks.spans import trip_spans
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.trips import TRIP_STOPS, TRIPS
from transitplan.schemas.views.network import route_ids


class Today:
    """It is empty, and false, where the scenario has no trips of today."""

    def __init__(self, tables: Tables, settings: Settings) -> None:
        self._tables, self._settings = tables, settings
        self.trips = tables.get("today_trips", TRIPS.frame())
        self.calls = tables.get("today_trip_stops", TRIP_STOPS.frame()).sort_values(["trip_id", "sequence"])
        self.spans = trip_spans(self.trips, self.calls, tables)

    def __bool__(self) -> bool:
        return not self.spans.empty

    @property
    def sets_means(self) -> bool:
        """Today's vehicles and hours say nothing of a network to which `design` has added lines."""
        return bool(self) and not len(self._tables.get("alignments", ()))

    @cached_property
    def vehicles(self) -> int:
        """Whether or not passengers may stay seated, since a vehicle that is tied to a ring can cost one."""
        ways = (self.trips, self.trips.assign(continues_as=None))
        return min(count_vehicles(trips, self.calls, self._tables, self._settings) for trips in ways)

    @cached_property
    def kept(self) -> pd.DataFrame:
        """The trips of routes that `lines` lacks, such as night buses. No stage has planned those anew."""
        if not len(self._tables.get("lines", ())):
            return self.spans[:0]
        return self.spans[~self.spans["route_id"].isin(route_ids(self._tables["lines"]))]

    @cached_property
    def replanned(self) -> pd.DataFrame:
        return self.spans.drop(self.kept.index)
