"""A network to schedule. Times are minutes after the window opens, in whole seconds.

Here a service's `direction` is the number of its route, and `first` a place among that route's calls.
"""

from collections import Counter
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.models.short_turn.inputs.legs import least_changes
from transitplan.models.short_turn.inputs.network import Link, Network, Route
from transitplan.models.short_turn.inputs.task import Task
from transitplan.models.short_turn.problem import TOLERANCE, Service
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


@dataclass(frozen=True)
class Metro:
    network: Network
    task: Task
    arrived: Floats  # [moment, origin, destination]: so far, at even moments of the window
    onward: Floats  # [stop, step]: the mean wait for other lines of those who leave the network then
    change_minutes: Floats  # by stop; infinite where nobody may change
    least_dwell: Floats  # by stop
    longest_dwell: Floats
    regular: frozenset[Link]  # the links that must keep the longest headway

    @property
    def window(self) -> float:
        return self.task.window.minutes

    @property
    def deadline(self) -> float:
        """Whoever has not boarded by then is unserved."""
        return self.window + self.task.rules.given.unserved_penalty_minutes

    def route(self, service: Service) -> Route:
        return self.network.routes[service.direction]

    def zone(self, service: Service) -> slice:
        return slice(service.first, service.last + 1)

    def may_end(self, route: Route, at: int) -> bool:
        turns_short = self.task.rules.given.short_turning and self.network.can_turn[route.stops[at]]
        return bool(at in (0, len(route.stops) - 1) or (turns_short and not route.passes[at]))


def build_metro(network: Network, task: Task, tables: Tables, settings: Settings) -> Metro:
    stays = pd.DataFrame({"from": network.stop_ids, "to": network.stop_ids, "minutes": 0.0})
    least_dwell = np.nan_to_num(network.own_dwell, nan=task.rules.dwell[0])
    least_dwell = np.ceil(least_dwell * 60 - TOLERANCE) / 60
    return Metro(
        network,
        task,
        task.arrivals(network.stop_ids),
        task.onward_waits(network.stop_ids),
        least_changes(stays, tables, settings).fillna(np.inf).to_numpy(),
        least_dwell,
        np.maximum(least_dwell, np.floor(task.rules.dwell[1] * 60 + TOLERANCE) / 60),
        _regular_links(network, tables["patterns"], task.rules.given.headway_minutes[1]),
    )


def _regular_links(network: Network, patterns: pd.DataFrame, longest_headway: float) -> frozenset[Link]:
    """All but those that the lines run more rarely, and without which every stop can still be reached."""
    frequency, trips = patterns.groupby(["line_id", "direction"])["trips_per_hour"].sum(), Counter[Link]()
    for route in network.routes:
        trips.update(dict.fromkeys(route.links, frequency[route.line_id, route.direction]))
    track = nx.DiGraph(list(trips))
    for link in sorted(trips, key=trips.__getitem__):
        if trips[link] * longest_headway < 60 - TOLERANCE:
            track.remove_edge(*link)
            if not nx.has_path(track, *link):
                track.add_edge(*link)
    return frozenset(track.edges)
