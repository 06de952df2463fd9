"""Small event-activity networks, and their best timetables by brute force."""

import itertools

import numpy as np
import pandas as pd

from transitplan.models import route, timetable
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.route import ACTIVITIES, CLOCK, EVENTS, ROUTED_DEMAND
from transitplan.schemas.tables.timetable import TIMETABLE

AMPLE_SECONDS = 600


class Network:
    def __init__(self, period, change_penalty=0, units_per_minute=1):
        self.period = period
        self.clock = {
            "period": period,
            "units_per_minute": units_per_minute,
            "change_penalty": change_penalty,
        }
        self.events, self.activities = [], []

    def event(self, kind="departure", deadline="-", line="-", direction=0, repetition=1):
        self.events.append((len(self.events) + 1, kind, deadline, line, direction, repetition))
        return len(self.events)

    def activity(self, kind, tail, head, lower, upper=None, passengers=0):
        upper = lower + self.period - 1 if upper is None else upper
        self.activities.append((len(self.activities) + 1, kind, tail, head, lower, upper, passengers))

    def trip(self, line, stops, drive, wait=(0, 1), direction=0, repetition=1):
        events = []
        for here, there in itertools.pairwise(stops):
            events.append(self.event("departure", here, line, direction, repetition))
            if len(events) > 1:
                self.activity("wait", *events[-2:], *wait)
            events.append(self.event("arrival", there, line, direction, repetition))
            self.activity("drive", *events[-2:], *drive)
        return events

    def service(self, line, stops, drive, frequency, wait=(0, 1), direction=0):
        """Only departures are synchronised, as in TimPassLib."""
        trips = [self.trip(line, stops, drive, wait, direction, number + 1) for number in range(frequency)]
        for earlier, later in itertools.pairwise(trips):
            for tail, head in zip(earlier[::2], later[::2], strict=True):
                self.activity("sync", tail, head, self.period // frequency, -(-self.period // frequency))
        return trips

    def add_changes(self, lower=1):
        for arrival, departure in itertools.product(self.events, repeat=2):
            meet = (arrival[1], departure[1], arrival[2]) == ("arrival", "departure", departure[2])
            if meet and arrival[3] != departure[3]:
                self.activity("change", arrival[0], departure[0], lower)

    def tables(self, demand=None):
        """With demand, the activities' weights come from the `route` stage."""
        tables = {
            "clock": CLOCK.frame([self.clock]),
            "events": _frame(EVENTS, self.events),
            "activities": _frame(ACTIVITIES, self.activities),
        }
        if demand:
            tables["routed_demand"] = _frame(
                ROUTED_DEMAND, [(*pair, count) for pair, count in demand.items()]
            )
            tables |= route.solve(tables, Settings(), Deadline()).tables
        return tables


def _frame(table, rows):
    return table.frame(pd.DataFrame(rows, columns=[column.name for column in table.columns][: len(rows[0])]))


def pesp(period, activities):
    """From rows of (tail, head, lower, upper, weight), with events numbered from 1."""
    network = Network(period)
    for _ in range(max(max(row[:2]) for row in activities)):
        network.event()
    for row in activities:
        network.activity("activity", *row)
    return network.tables()


def town(seed, lines=5, period=60, frequencies=(1, 2, 3)):
    """Lines in both directions, with turnarounds, between eight stops that all have demand."""
    random, network, stops = np.random.default_rng(seed), Network(period, change_penalty=2), list("ABCDEFGH")
    minute = max(period // 60, 1)
    for line in range(lines):
        calls, run, frequency = (
            random.permutation(stops)[:4].tolist(),
            int(random.integers(3, 9)),
            int(random.choice(frequencies)),
        )
        out, back = (
            network.service(
                str(line), way, (run * minute, (run + 1) * minute), frequency, (0, 2 * minute), direction
            )
            for direction, way in enumerate((calls, calls[::-1]))
        )
        for one, other in (*zip(out, back, strict=True), *zip(back, out, strict=True)):
            network.activity("turnaround", one[-1], other[0], 3 * minute)
    network.add_changes(2 * minute)
    return network.tables({pair: int(random.integers(1, 50)) for pair in itertools.permutations(stops, 2)})


def solve(tables, model="pesp", iterations=3000, fleet=None, deadline=None, **search):
    chosen = {"model": model, "iterations": iterations, "fleet": fleet}
    settings = Settings(timetable=chosen, search={"threads": 1, "solver": "highs", **search})
    return timetable.solve(tables, settings, deadline or Deadline(AMPLE_SECONDS))


def as_timetable(times):
    return TIMETABLE.frame({"event_id": np.arange(len(times)) + 1, "time": times})


def feasible_durations(tables):
    """A row for each timetable that keeps all bounds and has its first event at 0."""
    period, activities, count = tables["clock"]["period"].item(), tables["activities"], len(tables["events"])
    times = np.indices((1, *[period] * (count - 1)), np.int8).reshape(count, -1).T
    elapsed = times[:, activities["to_event"] - 1] - times[:, activities["from_event"] - 1]
    durations = (elapsed - activities["lower"].to_numpy()) % period + activities["lower"].to_numpy()
    return durations[(durations <= activities["upper"].to_numpy()).all(axis=1)]


def least_slack(tables):
    """None if there is no timetable."""
    slack = feasible_durations(tables) - tables["activities"]["lower"].to_numpy()
    return min(slack @ tables["activities"]["passengers"].to_numpy(), default=None)


def least_travel_time(tables):
    """By Bellman and Ford, for all timetables at once."""
    events, activities, durations = tables["events"], tables["activities"], feasible_durations(tables)
    lengths = (
        durations + tables["clock"]["change_penalty"].item() * (activities["type"] == "change").to_numpy()
    )
    travelled = list(activities[activities["type"].isin(["drive", "wait", "change"])].itertuples())
    totals = 0
    for pair in tables["routed_demand"].itertuples():
        boards = (events["stop_id"] == pair.origin) & (events["type"] == "departure")
        reached = np.tile(np.where(boards, 0, np.inf), (len(durations), 1))
        for way in travelled * len(events):
            through = reached[:, way.from_event - 1] + lengths[:, way.Index]
            reached[:, way.to_event - 1] = np.minimum(reached[:, way.to_event - 1], through)
        alights = (events["stop_id"] == pair.destination) & (events["type"] == "arrival")
        totals = totals + pair.passengers * reached[:, alights].min(axis=1)
    return totals.min()
