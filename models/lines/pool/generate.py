"""Courses for new lines: from a terminal to a terminal or turn, without loops, within the limits."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, islice, takewhile
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.network import TOLERANCE, Flags, Ints, Network, Path, entries, trace
from transitplan.models.lines.passengers.demand import Demand
from transitplan.models.lines.pool.way_back import WaysBack
from transitplan.models.solver.program import Floats
from transitplan.schemas.settings import Settings

MOST_ENDS = 400
TRIES_PER_COURSE = 10
COURSES_PER_NEEDED_LINE = 4
ALWAYS_DRAWN = 200  # courses, however short the time


class Termini(NamedTuple):
    terminal: Flags
    may_end: Flags  # terminals included

    def stretches(self, stops: Path) -> list[Path]:
        """The shorter lines along these stops."""
        ends = combinations(np.flatnonzero(self.may_end[list(stops)]), 2)
        parts = (stops[first : last + 1] for first, last in ends)
        return [part for part in parts if part != stops and self.terminal[[part[0], part[-1]]].any()]


class Courses:
    """Draws courses from the shortest paths that lead from and to the stops where lines may end."""

    def __init__(self, network: Network, usable: Flags, termini: Termini, settings: Settings) -> None:
        self.network, self.usable, self.limits = network, usable, settings.lines
        terminal, may_end = termini
        self.random = np.random.default_rng(0)  # the same pool for every seed, so plans can be compared
        ends = np.flatnonzero(may_end)
        most = MOST_ENDS if network.corridor is None else _ends_for(self.limits.pool_size, terminal.sum())
        self.complete = network.corridor is not None and len(ends) <= most
        if len(ends) > most:
            degree = np.bincount(network.links.tail, minlength=len(may_end))[ends]
            dead_ends_first = np.lexsort((self.random.random(len(ends)), ~terminal[ends], degree != 1))
            ends = np.sort(ends[dead_ends_first[:most]])
        self.ends: Ints = ends
        self.graph = graph = network.graph(usable, walking=False)
        self.minutes_from, self.before = dijkstra(graph, indices=ends, return_predecessors=True)
        self.minutes_to, self.after = dijkstra(graph.T, indices=ends, return_predecessors=True)
        self.span = self.minutes_from[:, ends]
        self.joined = (terminal[ends, None] | terminal[ends]) & np.isfinite(self.span) & (self.span > 0)

    def shortest(self, demand: Demand) -> Iterator[Path]:
        """Between all ends, in a random order that favours long lines and those with demand end to end."""
        first, last = np.nonzero(self.joined)
        cells, shape = (demand.origin, demand.destination), (self.network.node_count,) * 2
        passengers = sparse.csr_array((demand.passengers, cells), shape)
        between = entries(passengers + passengers.T, self.ends[first], self.ends[last])
        appeal = self.span[first, last] * (1 + between * len(between) / max(between.sum(), TOLERANCE))
        order = np.argsort(self.random.exponential(size=len(first)) / appeal)
        paths = (trace(self.before[first[pair]], self.ends[last[pair]])[::-1] for pair in order)
        return filter(self.acceptable, paths)

    def over(self, link: int, count: int) -> Iterator[Path]:
        """Courses that use the link, within the detour limit."""
        tail, head, minutes = (part[link] for part in self.network.links)
        through = self.minutes_from[:, tail, None] + minutes + self.minutes_to[:, head]
        within = self.joined & (through <= self.limits.pool_detour * self.span + TOLERANCE)
        first, last = np.nonzero(within)
        drawn = self.random.choice(len(first), min(len(first), count * TRIES_PER_COURSE), replace=False)
        # The most direct ones come last, in case none of those drawn is short enough.
        tried = np.append(drawn, np.argsort(through[within])[:TRIES_PER_COURSE])
        paths = (trace(self.before[first[k]], tail)[::-1] + trace(self.after[last[k]], head) for k in tried)
        return islice(filter(self.acceptable, paths), count)

    def acceptable(self, stops: Path) -> bool:
        km = self.network.km[self.network.links_along(stops)].sum()
        longest = self.limits.max_line_km or np.inf
        fits = self.limits.min_line_km - TOLERANCE <= km <= longest + TOLERANCE
        return fits and len(set(stops)) == len(stops) and not self.network.takes_barred_turn(stops)

    def way_back(self, out: Path) -> Path | None:
        """For a course over one-way links: another within the same limits, as close beside it as can be."""
        for back in self._ways_back.beside(out):
            first, last = np.searchsorted(self.ends, (back[0], back[-1]))
            minutes = self.network.links.minutes[self.network.links_along(back)].sum()
            direct = minutes <= self.limits.pool_detour * self.span[first, last] + TOLERANCE
            if self.joined[first, last] and direct and self.acceptable(back):
                return back
        return None

    @cached_property
    def _ways_back(self) -> WaysBack:
        return WaysBack(self.network, self.graph, self.ends)


def generate_courses(
    courses: Courses, demand: Demand, lines_needed: Floats, served: Flags, deadline: Deadline
) -> list[tuple[Path, ...]]:
    """Each is a way out, and a way back unless that is the same or there is none.

    `lines_needed` says how many full lines each link's load would fill. A line without a way back strands
    its vehicles, so it is offered only for a link that is not `served` and that no round trip passes.
    """
    network, size = courses.network, courses.limits.pool_size
    between_all_ends = network.corridor is not None or courses.limits.model == "direct"
    found: list[tuple[Path, ...]] = []
    one_way: list[Path] = []
    seen: set[Path] = set()
    passing = np.zeros(len(network.km))

    def add(paths: Iterator[Path]) -> None:
        for out in (path for path in paths if path not in seen):
            two_way = network.runs_both_ways(out)
            back = out[::-1] if two_way else courses.way_back(out)
            seen.update((out, back or out))
            if back is None:
                one_way.append(out)
                continue
            found.append((min(out, back),) if two_way else (out, back))
            passing[network.links_along(out) + network.links_along(back)] += 1

    shortest = courses.shortest(demand)
    if not between_all_ends:
        shortest = takewhile(lambda _: len(found) < ALWAYS_DRAWN or not deadline(), islice(shortest, size))
    add(shortest)
    if network.corridor is None:
        share = size // max(len(network.km), 1) // 2
        outside_zones = network.arrival[network.links.head] == network.links.head
        for link in np.flatnonzero(courses.usable & outside_zones):
            lacking = max(COURSES_PER_NEEDED_LINE * lines_needed[link], 1) - passing[link]
            dispensable = served[link] and len(found) >= ALWAYS_DRAWN and deadline()
            if (count := share + max(int(lacking), 0)) and not dispensable:
                add(courses.over(int(link), count))
    unserved = ~served & (passing == 0)
    return sorted(found + [(out,) for out in one_way if unserved[network.links_along(out)].any()])


def _ends_for(size: int, terminals: int) -> int:
    """As many as give about this many lines when each is joined to every terminal."""
    return max(size // max(terminals, 1), math.isqrt(2 * size) + 1)
