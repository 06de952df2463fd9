"""The directions of a given route, joined into round trips so that they share their vehicles."""

import numpy as np

from transitplan.models.lines.network import Network
from transitplan.models.lines.pool.lines import NO_WAY_MINUTES, Line

# Two lines are each other's way back if that leaves at most this share of their empty running.
EMPTY_SHARE = 0.5


def ways_back(lines: list[Line], network: Network) -> dict[int, int]:
    """By position: for each one-way line, the line of its route that best brings its vehicles back."""
    routes: dict[tuple[str, str, float], list[int]] = {}
    for index, line in enumerate(lines):
        if line.one_way:
            routes.setdefault((line.route_id or line.line_id, line.mode, line.capacity), []).append(index)
    partners = {}
    for members in routes.values():
        last, first = (np.array([lines[index].stops[end] for index in members]) for end in (-1, 0))
        empty = np.minimum(network.fleet.empty_minutes(last, first), NO_WAY_MINUTES)
        together, alone = empty + empty.T, np.diag(empty)[:, None] + np.diag(empty)
        fits = (together < EMPTY_SHARE * alone) & (np.diag(empty) > 0) & (np.diag(empty)[:, None] > 0)
        lengths = np.array([len(lines[index].stops) for index in members])
        for place in np.flatnonzero(fits.any(axis=1)):
            by_fit = np.lexsort((abs(lengths - lengths[place]), together[place], ~fits[place]))
            partners[members[place]] = members[by_fit[0]]
    return dict(sorted(partners.items()))


def round_trips(lines: list[Line], network: Network) -> list[Line]:
    """A ring stays as it is, and so does a line without a way back. Variants may share a way back."""
    partners = ways_back(lines, network)
    joined = []
    for index, line in enumerate(lines):
        back = partners.get(index)
        if back is None:
            joined.append(line)
        elif index < back or partners[back] != index:
            joined.append(line.with_way_back(lines[back]))
    return joined
