"""Checks and scores a timetable, knowing nothing of how it was found."""

from functools import cached_property

import numpy as np
import pandas as pd

from transitplan.models.route.passengers.graph import event_rows
from transitplan.models.route.passengers.shortest import Routes, shortest_routes
from transitplan.models.route.vehicles import count_vehicles
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.patterns import PATTERN_STOPS
from transitplan.schemas.tables.timetable import ACTIVITY_LOADS, JOURNEYS

READS = (
    "clock",
    "events",
    "activities",
    "routed_demand",
    "walked_demand",
    "access",
    "patterns",
    "pattern_stops",
)
CALL = ["pattern_id", "sequence"]


class Evaluation:
    """Each measure is worked out when it is first asked for. They mean little if there are violations."""

    def __init__(self, network: Tables, times: pd.DataFrame) -> None:
        self._network = network
        self._activities = network["activities"]
        self._units_per_minute = network["clock"]["units_per_minute"].item()
        given = network["events"]["event_id"].map(times.set_index("event_id")["time"])
        self._times = given.fillna(0).to_numpy(np.int64)
        self._tails, self._heads = event_rows(network)
        self._untimed = given.isna().to_numpy()[self._tails] | given.isna().to_numpy()[self._heads]
        lower = self._activities["lower"].to_numpy()
        elapsed = self._times[self._heads] - self._times[self._tails]
        self._durations = (elapsed - lower) % network["clock"]["period"].item() + lower

    @cached_property
    def violations(self) -> pd.DataFrame:
        """The activities that last too long, with their `duration`; it is blank if an event has no time."""
        broken = self._untimed | (self._durations > self._activities["upper"].to_numpy())
        return self._activities.assign(duration=np.where(self._untimed, np.nan, self._durations))[broken]

    @cached_property
    def travel_time(self) -> float | None:
        """Of all passengers on their shortest routes, in time units."""
        if self._routes is None:
            return None
        passengers, found = self._network["routed_demand"]["passengers"].to_numpy(), self._routes.found
        return float(passengers[found] @ self._routes.duration[found])

    @cached_property
    def weighted_slack(self) -> float:
        """Time units above the lower bounds, weighted by the activities' own passengers."""
        return float(self._activities["passengers"] @ (self._durations - self._activities["lower"]))

    @cached_property
    def vehicles(self) -> float | None:
        return count_vehicles(self._network, self._times, self._durations)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        loads = self._activities["passengers"] if self._routes is None else self._routes.loads
        timed = self._activities.assign(duration=self._durations, passengers=loads).reset_index(drop=True)
        tables = {"activity_loads": ACTIVITY_LOADS.frame(timed)}
        if self._routes is not None:
            tables["journeys"] = self._journeys(self._routes)
        if "patterns" in self._network:
            tables |= {"patterns": self._network["patterns"], "pattern_stops": self._timed_pattern_stops()}
        return tables

    @cached_property
    def figures(self) -> dict[str, float]:
        figures = {"weighted_slack_minutes": self.weighted_slack / self._units_per_minute}
        if self.vehicles is not None:
            figures["vehicles"] = self.vehicles
        if self.travel_time is not None:
            figures["passenger_minutes"] = self.travel_time / self._units_per_minute
        if (journeys := self.tables.get("journeys")) is not None and len(journeys):
            shares = journeys["passengers"] / journeys["passengers"].sum()
            for part in ("wait", "ride", "transfer"):
                figures[f"mean_{part}_minutes"] = float(shares @ journeys[f"{part}_minutes"])
            figures["direct_share"] = float(shares[journeys["transfers"] == 0].sum())
        return figures

    @cached_property
    def _routes(self) -> Routes | None:
        return shortest_routes(self._network, self._durations) if "routed_demand" in self._network else None

    def _journeys(self, routes: Routes) -> pd.DataFrame:
        journeys = self._network["routed_demand"].assign(
            ride_minutes=(routes.duration - routes.change_duration) / self._units_per_minute,
            transfer_minutes=routes.change_duration / self._units_per_minute,
            transfers=routes.changes,
        )[routes.found]
        if (walked := self._network.get("walked_demand")) is not None:
            on_foot = walked.assign(
                wait_minutes=0, ride_minutes=walked["walk_minutes"], transfer_minutes=0, transfers=0
            )
            journeys = pd.concat([journeys, on_foot])
        return JOURNEYS.frame(journeys.reset_index(drop=True))

    def _timed_pattern_stops(self) -> pd.DataFrame:
        calls = self._network["pattern_stops"]
        for column, kind in (("run_minutes", "drive"), ("dwell_minutes", "wait")):
            chosen = (self._activities["type"] == kind).to_numpy()
            ends = self._network["events"][CALL].iloc[self._heads[chosen]]
            minutes = ends.assign(mean=self._durations[chosen] / self._units_per_minute).groupby(CALL).mean()
            calls = calls.assign(**{column: calls.join(minutes, on=CALL)["mean"].fillna(calls[column])})
        return PATTERN_STOPS.frame(calls)


def evaluate(tables: Tables, times: pd.DataFrame) -> Evaluation:
    """`times` is a table `timetable`; of `tables` those in `READS` count."""
    return Evaluation(tables, times)
