"""Captured passengers in the programme: exactly for the largest groups, optimistically for the rest."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from transitplan.models.design.exact.line_model import LineModel
from transitplan.models.design.problem import Flags, Floats, Indices, Problem


class Arcs(NamedTuple):
    """A layer of stops for the street and one for each line. Every boarding counts as a transfer."""

    tails: Indices
    heads: Indices
    minutes: Floats
    run: Indices  # line * edges + edge that must be run; -1 if the arc is always there

    def take(self, chosen: Indices) -> "Arcs":
        return Arcs(self.tails[chosen], self.heads[chosen], self.minutes[chosen], self.run[chosen])


class Route(NamedTuple):
    """The arcs that can be part of a journey that a group accepts."""

    group: int
    accepted_minutes: float
    arcs: Arcs


class Capture:
    """Each group is `certain` as things stand, has a route, is `unrouted`, or cannot be captured."""

    def __init__(self, problem: Problem) -> None:
        goal, travel, count = problem.goal, problem.travel, problem.stop_count
        pairs = np.repeat(np.arange(count**2), np.diff(goal.first_group))
        self.problem, self.origins, self.destinations = problem, *np.divmod(pairs, count)
        as_it_is = np.minimum(travel.ride_minutes, travel.walk_minutes).ravel()[pairs]
        both_exist = travel.exists[self.origins] & travel.exists[self.destinations]
        self.certain = both_exist & (as_it_is <= goal.accepted_minutes)
        self.unrouted = ~self.certain
        self.routes: list[Route] = []

    def ceiling(self) -> float:
        """A bound that needs no solver, on the passengers who are not certain."""
        possible = self.unrouted.copy()
        possible[[route.group for route in self.routes]] = True
        most = _most_stops(self.problem)
        return float(_sum_of_largest(_sum_of_largest(self._by_pair(possible), most - 1), most))

    def route_largest(self, most_arcs: int) -> None:
        arcs, goal, count = _layered_arcs(self.problem), self.problem.goal, self.problem.stop_count
        nodes = count * (self.problem.line_count + 1)
        graph = sparse.csr_array((arcs.minutes, (arcs.tails, arcs.heads)), shape=(nodes, nodes))
        since, until = (csgraph.dijkstra(way, indices=np.arange(count)) for way in (graph, graph.T))
        accepted = np.minimum(
            goal.accepted_minutes + self.problem.travel.transfer_minutes, arcs.minutes.sum()
        )
        self.unrouted &= since[self.origins, self.destinations] <= accepted
        groups = np.flatnonzero(self.unrouted)
        for group in groups[np.argsort(-goal.passengers[groups], kind="stable")]:
            origin, destination = self.origins[group], self.destinations[group]
            through = since[origin, arcs.tails] + arcs.minutes + until[destination, arcs.heads]
            usable = np.flatnonzero(through <= accepted[group])
            if (most_arcs := most_arcs - len(usable)) < 0:
                break
            self.routes.append(Route(group, accepted[group], arcs.take(usable)))
            self.unrouted[group] = False

    def add_to(self, model: LineModel) -> None:
        present = model.program.add_variables(self.problem.stop_count, upper=1)
        stops, travel = np.arange(len(present)), self.problem.travel
        there = travel.exists & travel.attached
        model.program.add_rows(len(stops), (stops, present, 1), (stops, model.built_stops, -1), upper=there)
        for route in self.routes:
            self._add_flow(model, route, present)
        self._add_unrouted(model, present)

    def _add_flow(self, model: LineModel, route: Route, present: Indices) -> None:
        """A captured group sends a unit of flow over the lines, in the time that it accepts."""
        program, group = model.program, route.group
        tails, heads, minutes, run = route.arcs
        captured = program.add_variables(1, upper=1, cost=self.problem.goal.passengers[group])
        flow = program.add_variables(len(tails))
        ends = np.array([self.origins[group], self.destinations[group]])
        nodes = np.union1d(tails, heads)
        leave, enter, termini = (np.searchsorted(nodes, some) for some in (tails, heads, ends))
        program.add_rows(
            len(nodes), (leave, flow, 1), (enter, flow, -1), (termini, captured, [-1, 1]), lower=0, upper=0
        )
        program.add_rows(1, (0, flow, minutes), (0, captured, -route.accepted_minutes), upper=0)
        program.add_rows(2, ([0, 1], captured, 1), ([0, 1], present[ends], -1), upper=0)
        needed, rows = np.unique(run[run >= 0], return_inverse=True)
        runs = (np.arange(len(needed)), model.runs.ravel()[needed], -1)
        program.add_rows(len(needed), (rows, flow[run >= 0], 1), runs, upper=0)

    def _add_unrouted(self, model: LineModel, present: Indices) -> None:
        """An origin's passengers need it and their destinations, of which the budget buys only so many."""
        count, passengers = len(present), self._by_pair(self.unrouted)
        stops, captured = np.arange(count), model.program.add_variables(count, cost=1)
        most = _sum_of_largest(passengers, _most_stops(self.problem) - 1)
        model.program.add_rows(count, (stops, captured, 1), (stops, present, -most), upper=0)
        model.program.add_rows(count, (stops, captured, 1), (stops[:, None], present, -passengers), upper=0)

    def _by_pair(self, groups: Flags) -> Floats:
        passengers = np.zeros(self.problem.track.edge.shape)
        np.add.at(passengers, (self.origins, self.destinations), self.problem.goal.passengers * groups)
        return passengers


def _sum_of_largest(values: Floats, count: int) -> Floats:
    return -np.sort(-values)[..., :count].sum(axis=-1)


def _most_stops(problem: Problem) -> int:
    """Each stop of a line but its first needs an edge of its own."""
    limits, travel = problem.limits, problem.travel
    cheapest_edge = np.append(limits.edge_cost, np.inf)[problem.track.edge].min(axis=1)
    costs = np.where(travel.exists & travel.attached, 0, limits.stop_cost + cheapest_edge)
    return int(np.count_nonzero(np.sort(costs).cumsum() <= limits.budget)) + problem.line_count


def _layered_arcs(problem: Problem) -> Arcs:
    travel, count, edge = problem.travel, problem.stop_count, problem.track.edge
    street = np.minimum(travel.ride_minutes + travel.transfer_minutes, travel.walk_minutes)
    np.fill_diagonal(street, np.inf)
    parts: list[tuple[ArrayLike, ...]] = [(*np.nonzero(np.isfinite(street)), street[np.isfinite(street)], -1)]
    stops, (tails, heads) = np.arange(count), np.nonzero(edge >= 0)
    for line in range(problem.line_count):
        layer, runs = (line + 1) * count, line * len(problem.limits.edge_cost) + edge[tails, heads]
        parts += [
            (stops, stops + layer, travel.transfer_minutes, -1),
            (stops + layer, stops, 0.0, -1),
            (tails + layer, heads + layer, travel.hop_minutes[tails, heads], runs),
        ]
    return Arcs(*map(np.concatenate, zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)))
