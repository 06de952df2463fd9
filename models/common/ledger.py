"""Accounting for every passenger, from the tables alone and so independently of every solver."""

import math

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import breadth_first_order, connected_components

from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.manifest import Ledger
from transitplan.schemas.views.demand import period_demand
from transitplan.schemas.views.network import ENDS, directed_links
from transitplan.schemas.views.paths import sparse_graph
from transitplan.schemas.views.walks import walks
from transitplan.schemas.views.window import score_window, window_demand

TOLERANCE = 1e-6
Arcs = tuple[np.ndarray, np.ndarray]


def count_passengers(tables: Tables, given_demand: pd.DataFrame, settings: Settings) -> Ledger:
    """The ledger of a plan so far. Raises CheckFailedError if a passenger was lost or invented."""
    demand = tables["demand"]
    elsewhere = tables.get("other_mode_demand", demand.iloc[:0])
    moves, moves_elsewhere = (rows["origin"] != rows["destination"] for rows in (demand, elsewhere))
    reached = _served(demand, tables, settings)

    def total(*parts: pd.DataFrame) -> float:
        return float(sum(rows["passengers"].sum() for rows in parts)) * settings.demand.scale

    ledger = Ledger(
        input=total(given_demand),
        served=total(demand[moves & reached]),
        other_mode=total(elsewhere[moves_elsewhere]),
        unreachable=total(demand[moves & ~reached]),
        same_stop=total(demand[~moves], elsewhere[~moves_elsewhere]),
    )
    _require_within("the ledger", total(demand, elsewhere), ledger.input, ledger.input)
    return ledger


def check_all_carried(new: Tables, tables: Tables, settings: Settings) -> None:
    """The score holds all who set out in its window; the assignment, all who have a route."""
    if "journeys" in new and "trips" in new:
        everybody = window_demand(tables, settings)["passengers"].sum()
        _require_within("table journeys", new["journeys"]["passengers"].sum(), everybody, everybody)
    if "expected_times" in new and "patterns" in tables:
        pairs = period_demand(tables["demand"], settings)
        least, most = (pairs.loc[reachable(pairs, tables, s), "passengers"].sum() for s in (None, settings))
        _require_within("table expected_times", new["expected_times"]["passengers"].sum(), least, most)


def reachable(pairs: pd.DataFrame, tables: Tables, settings: Settings | None = None) -> pd.Series:
    """Whether each pair has a route: by the patterns where there are any, else over the links.

    Passengers walk over the walk links and, given `settings`, as far in a straight line as those allow.
    """
    calls = tables.get("pattern_stops")
    return _reachable(pairs, tables, settings, None if calls is None else _runs(calls, "pattern_id"))


def _served(demand: pd.DataFrame, tables: Tables, settings: Settings) -> pd.Series:
    """The patterns are those of one period; trips of other hours may serve the demand of other hours."""
    served = reachable(demand, tables, settings)
    if "trip_stops" in tables and "links" in tables and not served.all():
        window, calls = score_window(tables, settings), tables["trip_stops"]
        start, end = demand["start"].fillna(window.start).min(), demand["end"].fillna(window.end).max()
        in_time = calls.loc[calls["departure"].between(start, end + settings.period_minutes), "trip_id"]
        onward = tables["trips"].set_index("trip_id")["continues_as"]
        runs = _runs(calls[calls["trip_id"].isin(in_time.unique())], "trip_id", onward)
        served |= _reachable(demand, tables, settings, runs)
    return served


def _runs(calls: pd.DataFrame, key: str, continues_as: pd.Series | None = None) -> pd.DataFrame:
    """The calls in order, each with the row of the `next` that its vehicle makes, or -1."""
    calls = calls.sort_values([key, "sequence"], ignore_index=True)
    following = np.where(calls[key].duplicated(keep="last"), calls.index + 1, -1)
    if continues_as is not None:
        first = calls[key].drop_duplicates()
        onward = calls[key].map(continues_as).map(pd.Series(first.index, first)).fillna(-1)
        following = np.where(following < 0, onward, following).astype(int)
    return calls.assign(next=following)


def _reachable(
    pairs: pd.DataFrame, tables: Tables, settings: Settings | None, runs: pd.DataFrame | None
) -> pd.Series:
    if "links" not in tables:
        return pd.Series(True, index=pairs.index)
    stops, is_zone = pd.Index(tables["stops"]["stop_id"]), (tables["stops"]["kind"] == "zone").to_numpy()
    # A zone is entered at a node of its own, from which nothing leads on.
    entry = np.arange(len(stops)) + len(stops) * is_zone
    ways = [directed_links(tables["links"], None if runs is None else "walk")[ENDS]]
    if settings and (settings.walking.access_km or settings.walking.change_km):
        ways.append(walks(tables, settings)[ENDS])
    tails, heads = (stops.get_indexer(pd.concat(ways)[end]) for end in ENDS)
    arcs = [(tails, entry[heads])]
    if runs is not None:
        arcs += _rides(runs, stops.get_indexer(runs["stop_id"]), entry, is_zone)
    starts, ends = (stops.get_indexer(pairs[end]) for end in ("origin", "destination"))
    size = 2 * len(stops) + (0 if runs is None else 2 * len(runs))
    return pd.Series(_joined(arcs, size, starts, entry[ends]), index=pairs.index)


def _rides(runs: pd.DataFrame, stop: np.ndarray, entry: np.ndarray, is_zone: np.ndarray) -> list[Arcs]:
    """Each call has a node for arriving and one for leaving."""
    arriving = 2 * len(entry) + np.arange(len(runs))
    leaving, following = arriving + len(runs), runs["next"].to_numpy()
    board, alight = runs["may_board"].to_numpy(), runs["may_alight"].to_numpy()
    return [
        (stop[board], leaving[board]),
        (leaving[following >= 0], arriving[following[following >= 0]]),
        (arriving[~is_zone[stop]], leaving[~is_zone[stop]]),
        (arriving[alight], entry[stop[alight]]),
    ]


def _joined(arcs: list[Arcs], size: int, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Whether a path leads from each start to its end. One search serves all starts that reach each other."""
    tails, heads = (np.concatenate(side) for side in zip(*arcs, strict=True))
    count, part = connected_components(
        sparse_graph(tails, heads, np.ones(len(tails)), size), connection="strong"
    )
    parts = sparse_graph(part[tails], part[heads], np.ones(len(tails)), count)
    joined = np.zeros(len(starts), bool)
    for start, rows in pd.Series(starts).groupby(part[starts]).indices.items():
        joined[rows] = np.isin(part[ends[rows]], breadth_first_order(parts, start, return_predecessors=False))
    return joined


def _require_within(what: str, counted: float, least: float, most: float) -> None:
    expected = min(max(counted, least), most)
    if not math.isclose(counted, expected, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
        raise CheckFailedError(
            f"Passengers are not conserved: {what} holds {counted:,.2f} of {expected:,.2f}."
        )
