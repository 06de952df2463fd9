"""A network's schedule as the checker sees it: its breaches, figures and calls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from transitplan.models.short_turn.breaches import Breach
from transitplan.models.short_turn.network.check import Checker
from transitplan.models.short_turn.network.duties import feeders
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.network.replay import Flows, Ride, replay
from transitplan.models.short_turn.output import account
from transitplan.models.short_turn.output.account import Account, Figures
from transitplan.models.short_turn.problem import TOLERANCE, Schedule, is_ridden
from transitplan.models.solver.program import Floats


@dataclass(frozen=True)
class Outcome:
    metro: Metro
    schedule: Schedule
    names: list[str]
    fed_by: list[int | None]
    flows: Flows
    tolerance: float

    @cached_property
    def breaches(self) -> list[Breach]:
        checker = Checker(self.metro, self.schedule, self.names, self.fed_by, self.flows, self.tolerance)
        return list(checker.breaches())

    @property
    def objective(self) -> float:
        rules = self.metro.task.rules
        return self.figures.objective(rules.counts_riding, rules.given.minutes_per_train_km)

    @cached_property
    def figures(self) -> Figures:
        metro = self.metro
        return passenger_figures(metro, self.flows)._replace(
            train_km=sum(km.sum() for km in self._km()),
            trains=self.fed_by.count(None),
            services=len(self.schedule),
            short_services=sum(len(each.arrival) < len(metro.route(each).stops) for each in self.schedule),
            skipped_stops=sum(self._skips()),
        )

    def ridden(self) -> Schedule:
        """The services that are under way in the window, or that its passengers take later."""
        return [
            each
            for each, boarding in zip(self.schedule, self.flows.boarding, strict=True)
            if is_ridden(each.start, each.end, boarding, self.metro.window)
        ]

    def account(self) -> Account:
        metro, network = self.metro, self.metro.network
        routes, stop_ids = list(map(metro.route, self.schedule)), np.array(network.stop_ids, dtype=object)
        stops = [route.stops[metro.zone(each)] for route, each in zip(routes, self.schedule, strict=True)]
        of_services = {
            "service_id": self.names,
            "train_id": [
                f"{network.line_id}:train-{n}" for n in account.train_numbers(self.schedule, self.fed_by)
            ],
            **{
                name: [getattr(route, name) for route in routes]
                for name in ("line_id", "direction", "capacity")
            },
            "is_full": [
                len(own) == len(route.stops) and not skips
                for own, route, skips in zip(stops, routes, self._skips(), strict=True)
            ],
        }
        of_calls = {"stop_id": [stop_ids[own] for own in stops], "load": self.flows.load, "km": self._km()}
        calls = account.calls_frame(self.schedule, metro.task.window.start, of_services, of_calls)
        return Account(network.line_ids, self.figures, calls, self._queues())

    def _km(self) -> list[Floats]:
        return [np.r_[0, self.metro.route(each).km[each.first + 1 : each.last + 1]] for each in self.schedule]

    def _skips(self) -> list[int]:
        """Beyond the stops that an express always passes."""
        metro = self.metro
        return [
            int(np.sum(each.skipped & ~metro.route(each).passes[metro.zone(each)])) for each in self.schedule
        ]

    def _queues(self) -> pd.DataFrame:
        """A station's passengers wait for whichever train suits them, so its first line lists them all."""
        metro, network = self.metro, self.metro.network
        stop, time, joining = np.array(self.flows.platforms).reshape(-1, 3).T
        times = account.queue_minutes(metro.window, time[joining < -TOLERANCE].max(initial=0))
        steps = np.zeros((len(network.stop_ids), len(times) + 1))
        np.add.at(steps, (stop.astype(int), np.searchsorted(times, time - TOLERANCE)), joining)
        moments = np.linspace(0, metro.window, len(metro.arrived))
        arrived = np.array([np.interp(times, moments, come) for come in metro.arrived.sum(axis=2).T])
        by_length = sorted(network.routes, key=lambda route: -network.line_ids.index(route.line_id))
        lines = pd.Series({at: route.line_id for route in by_length for at in route.stops})
        stops, minutes = np.indices(arrived.shape).reshape(2, -1)
        where = {"line_id": lines[stops].array, "direction": 0, "stop_id": np.array(network.stop_ids)[stops]}
        queues = (arrived + steps.cumsum(axis=1)[:, :-1]).ravel()
        return pd.DataFrame(where | {"time": metro.task.window.start + minutes, "passengers": queues})


def passenger_figures(metro: Metro, flows: Flows) -> Figures:
    """With zeros for what is run."""
    passengers = metro.arrived[-1].sum(axis=1)
    stop, _, joining = np.array(flows.platforms).reshape(-1, 3).T
    changers = np.bincount(stop.astype(int), joining.clip(min=0), len(passengers))
    unserved = max(round(passengers.sum() - flows.delivered, 4), 0)
    journeys = (
        max(flows.waiting.sum(), 0),
        flows.riding,
        flows.changing,
        passengers.sum(),
        flows.left_behind,
        unserved,
    )
    return Figures(*journeys, 0, 0, 0, 0, 0, account.worst_wait(flows.waiting, passengers + changers))


def judge(
    metro: Metro, schedule: Schedule, names: list[str] | None = None, tolerance: float = TOLERANCE
) -> Outcome:
    """Without `names` the services are numbered."""
    fed_by = feeders(metro, schedule, tolerance)
    following = {feeder: index for index, feeder in enumerate(fed_by)}
    rides = []
    for index, each in enumerate(schedule):
        route = metro.route(each)
        then = following.get(index) if route.is_lap(each.first, each.last) else None
        rides.append(
            Ride(
                route.stops[metro.zone(each)],
                each.arrival,
                each.departure,
                each.skipped,
                route.capacity,
                then,
            )
        )
    names = names or account.service_names(metro.network.line_id, len(schedule))
    return Outcome(metro, schedule, names, fed_by, replay(metro, rides), tolerance)
