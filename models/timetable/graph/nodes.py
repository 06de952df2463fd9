"""Events that always move together are tied into one node, which the search gives one time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from transitplan.models.timetable.problem import Array, Problem, group_numbers

Ties = tuple[Array, Array, Array]  # from event, to event, and the time between them


@dataclass(frozen=True)
class Nodes:
    period: int
    of_event: Array
    offset: Array  # of each event from its node's time
    leader: Array  # of each node, the event with no offset

    @property
    def count(self) -> int:
        return len(self.leader)

    def event_times(self, node_times: Array) -> Array:
        return (node_times[self.of_event] + self.offset) % self.period


def tie_fixed(problem: Problem) -> Nodes:
    """Ties only what no timetable can part."""
    return _tie(problem, _at_lower_bounds(problem, problem.span == 0))


def tie_repetitions(problem: Problem) -> Nodes:
    """Also makes synchronised trips run alike, which turns their ladder of activities into a path."""
    ties = [_at_lower_bounds(problem, problem.span == 0), _even_headways(problem)]
    return _tie(problem, *ties, _twin_arrivals(problem, _tie(problem, *ties)))


def visits(problem: Problem, nodes: Nodes) -> Array:
    """For each event, a number that it shares with its tied repetitions."""
    alike = problem.events[["type", "stop_id"]].assign(service=problem.service, node=nodes.of_event)
    return group_numbers(alike)


def folds(problem: Problem, nodes: Nodes) -> Array:
    """For each event, how often in the period its whole service repeats itself exactly."""
    visit, period = visits(problem, nodes), problem.period
    fold = np.gcd(np.bincount(visit)[visit], period)
    repeats = np.isin(
        visit * period + (nodes.offset + period // fold) % period, visit * period + nodes.offset
    )
    of_service = np.zeros(len(visit), np.int64)
    np.gcd.at(of_service, problem.service, np.where(repeats, fold, 1))
    return of_service[problem.service]


def _at_lower_bounds(problem: Problem, chosen: Array) -> Ties:
    return problem.tail[chosen], problem.head[chosen], problem.lower[chosen]


def _even_headways(problem: Problem) -> Ties:
    """Where a frequency does not divide the period, the spare time units are spread evenly."""
    repetition = problem.events.groupby(problem.service)["repetition"]
    phase = (
        (problem.events["repetition"] - 1) * problem.period // repetition.transform("max").clip(1)
    ).to_numpy()
    syncs = np.flatnonzero((problem.kind == "sync") & (problem.span == 1))
    syncs = syncs[problem.slack(phase, syncs) <= 1]
    tail, head = problem.tail[syncs], problem.head[syncs]
    return tail, head, phase[head] - phase[tail]


def _twin_arrivals(problem: Problem, nodes: Nodes) -> Ties:
    """Arrivals between the same two nodes, on drives with the same bounds."""
    drives, waits = np.flatnonzero(problem.kind == "drive"), problem.kind == "wait"
    onward = np.full(len(problem.events), -1)
    onward[problem.tail[waits]] = nodes.of_event[problem.head[waits]]
    tail, head = problem.tail[drives], problem.head[drives]
    alike = problem.events.loc[head, ["line_id", "stop_id"]].assign(
        before=nodes.of_event[tail],
        after=onward[head],
        lower=problem.lower[drives],
        span=problem.span[drives],
    )
    group = group_numbers(alike)
    twin = np.unique(group, return_index=True)[1][group]
    return head[twin], head, nodes.offset[tail] - nodes.offset[tail[twin]]


def _tie(problem: Problem, *ties: Ties) -> Nodes:
    """Offsets follow a spanning forest. An activity that disagrees with them is left as a broken loop."""
    count, period = len(problem.events), problem.period
    tail, head, time = (np.concatenate(part) for part in zip(*ties, strict=True))
    steps = pd.DataFrame({"tail": np.r_[tail, head], "head": np.r_[head, tail], "time": np.r_[time, -time]})
    steps = steps.drop_duplicates(["tail", "head"])
    # A period is added because a sparse graph has no edges of length 0.
    graph = sparse.csr_array(
        (steps["time"] % period + period, (steps["tail"], steps["head"])), (count, count)
    )
    of_event = connected_components(graph, directed=False)[1].astype(np.int64)
    leader = np.unique(of_event, return_index=True)[1]
    offset = dijkstra(graph, indices=leader, min_only=True).astype(np.int64) % period
    return Nodes(period, of_event, offset, leader)
