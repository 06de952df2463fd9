"""The links that new routes may use, and where else than at the marked stops they may end."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.service import STOP
from transitplan.models.lines.network import Network
from transitplan.models.lines.travel_time.given import Given
from transitplan.schemas.settings import Settings

# Beyond this, the quickest ways between all stops would take over a gigabyte.
MOST_STOPS_FOR_NEW_ROUTES = 12_000
SPARE_LINKS = 300  # in a draft, beyond those of the longest given line


def open_links(network: Network, today: Given, mode: str, settings: Settings) -> Array:
    """Not the track of a designed line, nor that of another mode, nor a way through a zone."""
    rules, tables, (tail, head, _) = settings.lines, today.tables, network.links
    keeps_to_pool = "pool" in tables and not rules.extend_pool
    if rules.keep_routes or keeps_to_pool or len(network.stop_ids) > MOST_STOPS_FOR_NEW_ROUTES:
        return np.zeros(len(tail), np.bool_)
    is_open = network.road & (network.arrival[tail] == tail) & (network.arrival[head] == head)
    modes = tables["patterns"]["mode"].to_numpy()
    for is_own in (False, True):
        runs = [
            run for rows, route in today.routes for run in route.runs if (modes[rows[0]] == mode) == is_own
        ]
        links = _links([run.calls[:, STOP].tolist() for run in runs], network)
        is_open[links] = is_own & network.road[links] & (network.arrival[tail] == tail)[links]
    is_open &= network.arrival[head] == head
    if not rules.through_running:
        designed = _designed(network, today)
        is_open[_links([*designed, *(stops[::-1] for stops in designed)], network)] = False
    return is_open


def other_ends(network: Network, today: Given, start: Given) -> Array:
    """Those of the given lines, and the stations of designed ones."""
    runs = [run for given in (today, start) for _, route in given.routes for run in route.runs]
    ends = [run.calls[end, STOP] for run in runs for end in (0, -1)]
    return np.array([*ends, *(stop for stops in _designed(network, today) for stop in stops)], np.int64)


def draft_size(network: Network, given: Sequence[Given]) -> int:
    lengths = (len(run.calls) for lines in given for _, route in lines.routes for run in route.runs)
    return max(lengths, default=0) + min(len(network.stop_ids), SPARE_LINKS) + 1


def _designed(network: Network, today: Given) -> list[list[int]]:
    if "alignments" not in today.tables:
        return []
    lines = today.tables["alignments"].sort_values("sequence").groupby("line_id")["stop_id"]
    return [network.stop_ids.get_indexer(stops).tolist() for _, stops in lines]


def _links(runs: Sequence[Sequence[int]], network: Network) -> Array:
    links = (network.link_between.get(ends) for stops in runs for ends in pairwise(stops))
    return np.array([link for link in links if link is not None], np.int64)
