"""The checker's own least expected costs, from the tables.

The search settles stops in order of cost. This is value iteration instead: every cost is lowered to that of
the best choice at its stop, again and again, until none changes. The two share no code.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array, kernel, step
from transitplan.schemas.result import Tables
from transitplan.schemas.settings.assignment import AssignmentSettings
from transitplan.schemas.views.network import directed_links

# So many destinations are worked on together, which lets the processor do several in one step.
BLOCK = 32
SETTLED = 1 - 1e-13


class Service(NamedTuple):
    """Calls are in the order of their patterns. A step that is not allowed costs infinity."""

    stop: Array
    platform: Array  # shared by the calls among which a passenger takes the first vehicle
    frequency: Array
    board: Array
    ride: Array  # to the next call
    stay: Array
    alight: Array
    platform_stop: Array
    walk_from: Array
    walk_to: Array
    walk: Array
    wait: float


class Costs(NamedTuple):
    """A column for each destination."""

    from_stop: Array
    to_enter: Array  # a stop: infinite at every zone but the destination
    from_platform: Array
    frequency: Array  # of a platform's rides that are worth taking
    weighted: Array  # their costs times their frequencies
    on_board: Array


class LeastCosts:
    def __init__(self, tables: Tables, calls: pd.DataFrame, settings: AssignmentSettings) -> None:
        """`calls` are `pattern_stops` in order, with the crowding of `at_door` and `inside` in minutes."""
        self._stops = pd.Index(tables["stops"]["stop_id"])
        self._is_zone = (tables["stops"]["kind"] == "zone").to_numpy()
        stop, walks = self._stops.get_indexer(calls["stop_id"]), directed_links(tables["links"], "walk")
        pattern = tables["patterns"].set_index("pattern_id").loc[calls["pattern_id"]]
        line = pd.factorize(pattern["line_id"])[0] * (settings.model == "single_line")
        platform, platforms = pd.factorize(line * len(self._stops) + stop)
        goes_on = calls["pattern_id"].duplicated(keep="last")
        riding = settings.ride_weight * calls["run_minutes"].shift(-1) + calls["inside"]
        arrays = (
            stop,
            platform,
            pattern["trips_per_hour"] / 60,
            np.where(calls["may_board"], settings.boarding_penalty_minutes + calls["at_door"], np.inf),
            np.where(goes_on, riding, np.inf),
            np.where(self._is_zone[stop], np.inf, settings.ride_weight * calls["dwell_minutes"]),
            np.where(calls["may_alight"], settings.alight_minutes, np.inf),
            platforms % len(self._stops),
            self._stops.get_indexer(walks["from_stop"]),
            self._stops.get_indexer(walks["to_stop"]),
            settings.walk_weight * walks["minutes"],
        )
        wait = float(settings.wait_weight * settings.wait_factor)
        self._service = Service._make([*map(np.array, arrays), wait])

    def of(self, pairs: pd.DataFrame) -> Array:
        """For pairs with few destinations: those of one of `blocks`."""
        column, destinations = pd.factorize(self._stops.get_indexer(pairs["destination"]))
        width, arrived = len(destinations), (destinations, np.arange(len(destinations)))
        from_stop = np.full((len(self._stops), width), np.inf)
        to_enter = np.where(self._is_zone[:, None], from_stop, 0)
        from_stop[arrived] = to_enter[arrived] = 0
        shape = (len(self._service.platform_stop), width)
        costs = Costs(
            from_stop, to_enter, np.full(shape, np.inf), np.zeros(shape), np.zeros(shape), np.empty(width)
        )
        while _lower_costs(self._service, costs):
            pass
        return from_stop[self._stops.get_indexer(pairs["origin"]), column]


def blocks(pairs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The pairs by blocks of destinations, each block spread evenly over all."""
    number, destinations = pd.factorize(pairs["destination"])
    count = -(-len(destinations) // BLOCK)
    return (block for _, block in pairs.groupby(number % max(count, 1)))


@kernel
def _lower_costs(service: Service, costs: Costs) -> bool:
    """One round. Whether it changed anything."""
    _collect_rides(service, costs)
    changes = 0
    for platform, stop in enumerate(service.platform_stop):
        for to in range(len(costs.on_board)):
            frequency, before = costs.frequency[platform, to], costs.from_platform[platform, to]
            expected = (service.wait + costs.weighted[platform, to]) / frequency if frequency else np.inf
            changes += expected < before * SETTLED
            costs.from_platform[platform, to] = min(before, expected)
            costs.from_stop[stop, to] = min(costs.from_stop[stop, to], expected)
            costs.frequency[platform, to] = costs.weighted[platform, to] = 0.0
    for walk, minutes in enumerate(service.walk):
        start, end = service.walk_from[walk], service.walk_to[walk]
        for to in range(len(costs.on_board)):
            walking = minutes + costs.to_enter[end, to] + costs.from_stop[end, to]
            changes += walking < costs.from_stop[start, to] * SETTLED
            costs.from_stop[start, to] = min(costs.from_stop[start, to], walking)
    return changes > 0


@step
def _collect_rides(service: Service, costs: Costs) -> None:
    """A ride is worth taking if it costs less than waiting on at its platform."""
    for to in range(len(costs.on_board)):
        costs.on_board[to] = np.inf
    for call in range(len(service.stop) - 1, -1, -1):
        stop, platform, frequency = service.stop[call], service.platform[call], service.frequency[call]
        board, ride, stay, alight = (
            service.board[call],
            service.ride[call],
            service.stay[call],
            service.alight[call],
        )
        for to in range(len(costs.on_board)):
            leaving = ride + costs.on_board[to]
            is_worth = board + leaving < costs.from_platform[platform, to]
            costs.frequency[platform, to] += frequency if is_worth else 0.0
            costs.weighted[platform, to] += frequency * (board + leaving) if is_worth else 0.0
            alighting = alight + costs.to_enter[stop, to] + costs.from_stop[stop, to]
            costs.on_board[to] = min(stay + leaving, alighting)
