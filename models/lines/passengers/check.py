"""Follows every journey over the published patterns, without any of the searches' code.

Of the problem it takes only what is asked: the demand, and the limits on journeys.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transitplan.models.lines.check import SLACK
from transitplan.models.lines.measures import Measures
from transitplan.models.lines.network import Ints
from transitplan.models.lines.problem import Problem
from transitplan.models.solver.program import Floats
from transitplan.schemas.views.network import ENDS
from transitplan.schemas.views.walks import walks


def load_faults(problem: Problem, plan: Measures) -> Iterator[str]:
    if np.any(plan.on_links("places") < problem.loads_to_cover - SLACK):
        yield "a link is overloaded"


def transferring(passengers: Floats, rides: pd.DataFrame) -> float:
    return float(passengers @ (np.bincount(rides["journey"], minlength=len(passengers)) > 1))


def journey_faults(
    problem: Problem, plan: Measures, pair: Ints, passengers: Floats, rides: pd.DataFrame
) -> Iterator[str]:
    """Each journey has a pair and passengers. `rides` has theirs in the order of travel."""
    demand = problem.demand.passengers
    if np.any(passengers <= 0) or np.any(abs(np.bincount(pair, passengers, len(demand)) - demand) > SLACK):
        yield "demand is lost"
    if problem.whole and np.any(abs(passengers - passengers.round()) > SLACK):
        yield "a passenger is split"
    if np.bincount(rides["journey"]).max(initial=0) > problem.max_rides:
        yield "a journey has too many transfers"
    calls = _calls(plan)
    board, alight = (
        calls.index.get_indexer(pd.MultiIndex.from_frame(rides[["pattern_id", end]]))
        for end in ("board", "alight")
    )
    if np.any((board < 0) | (alight <= board)):
        yield "a ride goes backwards or leaves its line"
        return
    on, off, riding = calls.iloc[board], calls.iloc[alight], passengers[rides["journey"]]
    if not (on["may_board"].all() and off["may_alight"].all()):
        yield "a passenger boards or alights where nobody may"
    on_board = np.cumsum(np.bincount(board, riding, len(calls)) - np.bincount(alight, riding, len(calls)))
    if np.any(on_board > calls["places"] + SLACK):
        yield "a line is overloaded"
    minutes = _minutes(problem, plan, pair, rides["journey"].to_numpy(), on, off)
    if not np.all(minutes <= problem.longest_minutes[pair] + SLACK):
        yield "a journey is broken or too long"


def _calls(plan: Measures) -> pd.DataFrame:
    """By pattern and sequence, with the `places` on board and the `elapsed` minutes at the links' times."""
    hops = plan.hops.merge(plan.network.table[[*ENDS, "minutes"]])
    calls = plan.patterns["pattern_stops"].set_index(["pattern_id", "sequence"])
    minutes = hops.set_index(["pattern_id", "sequence"])["minutes"].reindex(calls.index, fill_value=0)
    places = hops.groupby("pattern_id")["places"].first().reindex(calls.index, level="pattern_id")
    return calls.assign(elapsed=minutes.cumsum(), places=places)


def _minutes(
    problem: Problem, plan: Measures, pair: Ints, journey: Ints, on: pd.DataFrame, off: pd.DataFrame
) -> Floats:
    """Of each journey; infinite where it takes a walk that nobody may, or changes at a zone."""
    network, stops = problem.network, plan.tables["stops"]
    stop_at = dict(zip(network.arrival.tolist(), network.stop_ids, strict=True))
    at = network.stop_ids[problem.demand.origin[pair]].tolist()
    ways = walks(plan.tables, plan.settings) if problem.has_walks else None
    at_ends, for_change = (_walks(ways, kind) for kind in ("at_ends", "for_change"))
    zones = set(stops.loc[stops["kind"] == "zone", "stop_id"])
    minutes, has_ridden = np.zeros(len(pair)), np.zeros(len(pair), bool)
    riding = off["elapsed"].to_numpy() - on["elapsed"].to_numpy()
    for own, first, last, ride in zip(
        journey, on["stop_id"].tolist(), off["stop_id"].tolist(), riding, strict=True
    ):
        if first != at[own] or (has_ridden[own] and first in zones):
            minutes[own] += (for_change if has_ridden[own] else at_ends).get((at[own], first), np.inf)
        at[own], has_ridden[own] = last, True
        minutes[own] += ride
    ends = zip(at, (stop_at[node] for node in problem.demand.destination[pair].tolist()), strict=True)
    return minutes + [0 if last == goal else at_ends.get((last, goal), np.inf) for last, goal in ends]


def _walks(ways: pd.DataFrame | None, kind: str) -> dict[tuple[str, str], float]:
    if ways is None:
        return {}
    chosen = ways[ways[kind]]
    ends = zip(*(chosen[end].tolist() for end in ENDS), strict=True)
    return dict(zip(ends, chosen["minutes"].tolist(), strict=True))
