"""The ways that each pair's flow may take in the exact programme."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from transitplan.models.timetable.problem import Array, Demand, Problem, Walks


def possible_flows(problem: Problem, demand: Demand, margin: float) -> Iterator[pd.DataFrame]:
    """For each pair, the ways that a shortest route can take in a timetable within `margin` of the ideal.

    The two numbers after the events stand for the origin and the destination. Walks have no activity.
    """
    origin, destination, activity = len(problem.events), len(problem.events) + 1, problem.travelled
    rides = pd.DataFrame(
        {"activity": activity, "tail": problem.tail[activity], "head": problem.head[activity]}
    )
    rides = rides.assign(least=(problem.lower + problem.penalty)[activity], span=problem.span[activity])
    for pair, passengers in enumerate(demand.passengers):
        first = _walks(demand.boardings, demand.origin[pair], "head").assign(tail=origin)
        last = _walks(demand.alightings, demand.destination[pair], "tail").assign(head=destination)
        ways = pd.concat([rides, first, last], ignore_index=True)
        before = _distances(ways["tail"], ways["head"], ways["least"], origin, destination + 1)
        after = _distances(ways["head"], ways["tail"], ways["least"], destination, destination + 1)
        worst = _distances(ways["tail"], ways["head"], ways["least"] + ways["span"], origin, destination + 1)
        through = before[ways["tail"]] + ways["least"] + after[ways["head"]]
        allowed = min(worst[destination], before[destination] + margin / passengers)
        if np.isfinite(allowed):
            yield ways[through <= allowed + 1e-6].assign(pair=pair)


def _walks(walks: Walks, stop: int, end: str) -> pd.DataFrame:
    here = slice(walks.first[stop], walks.first[stop + 1])
    return pd.DataFrame({"activity": -1, end: walks.event[here], "least": walks.duration[here], "span": 0})


def _distances(tail: pd.Series, head: pd.Series, length: pd.Series, source: int, count: int) -> Array:
    shortest = length.groupby([tail, head]).min()
    ends = tuple(shortest.index.get_level_values(level) for level in (0, 1))
    return dijkstra(sparse.csr_array((shortest.to_numpy(), ends), (count, count)), indices=source)
