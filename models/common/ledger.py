"""Accounting for every passenger, from the tables alone and so independently of every solver."""

import math

import networkx as nx
import pandas as pd

from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.manifest import Ledger
from transitplan.schemas.views.demand import period_demand
from transitplan.schemas.views.network import ENDS, directed_links

# Tables that must hold every passenger of the planning period who can be served.
TABLES_BY_PAIR = ("journeys", "expected_times")


def count_passengers(tables: Tables, given_demand: pd.DataFrame, settings: Settings) -> Ledger:
    """The ledger of a plan so far. Raises CheckFailedError if a passenger was lost or invented."""
    demand = tables["demand"]
    elsewhere = tables.get("other_mode_demand", demand.iloc[:0])
    moves, moves_elsewhere = (rows["origin"] != rows["destination"] for rows in (demand, elsewhere))
    reached = reachable(demand, tables)

    def total(*parts: pd.DataFrame) -> float:
        return float(sum(rows["passengers"].sum() for rows in parts)) * settings.demand.scale

    ledger = Ledger(
        input=total(given_demand),
        served=total(demand[moves & reached]),
        other_mode=total(elsewhere[moves_elsewhere]),
        unreachable=total(demand[moves & ~reached]),
        same_stop=total(demand[~moves], elsewhere[~moves_elsewhere]),
    )
    _require_equal("the ledger", total(demand, elsewhere), ledger.input)
    return ledger


def check_all_carried(new: Tables, tables: Tables, settings: Settings) -> None:
    for name in TABLES_BY_PAIR:
        if name in new and "patterns" in tables:
            pairs = period_demand(tables["demand"], settings)
            expected = pairs.loc[reachable(pairs, tables), "passengers"].sum()
            _require_equal(f"table {name}", new[name]["passengers"].sum(), expected)


def reachable(pairs: pd.DataFrame, tables: Tables) -> pd.Series:
    """Whether each pair has a route: by the service where one is planned, else over the links."""
    if "links" not in tables:
        return pd.Series(True, index=pairs.index)
    stops = tables["stops"]
    zones = set(stops.loc[stops["kind"] == "zone", "stop_id"])
    # A zone is entered at a node of its own, from which nothing leads on.
    arrival = {stop: (stop, "entered") if stop in zones else stop for stop in stops["stop_id"]}
    graph = nx.DiGraph((tail, arrival[head]) for tail, head in _hops(tables).itertuples(index=False))
    graph.add_nodes_from([*arrival, *arrival.values()])
    parts = nx.condensation(graph)
    part_of = parts.graph["mapping"]
    starts = pairs["origin"].map(part_of)
    ends = pairs["destination"].map({stop: part_of[node] for stop, node in arrival.items()})
    onward = {part: nx.descendants(parts, part) | {part} for part in starts.unique()}
    found = [end in onward[start] for start, end in zip(starts, ends, strict=True)]
    return pd.Series(found, index=pairs.index, dtype=bool)


def _hops(tables: Tables) -> pd.DataFrame:
    if "pattern_stops" not in tables:
        return directed_links(tables["links"])[ENDS]
    calls = tables["pattern_stops"].sort_values(["pattern_id", "sequence"])
    rides = calls.assign(from_stop=calls.groupby("pattern_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    return pd.concat([rides[ENDS].dropna(), directed_links(tables["links"], "walk")[ENDS]])


def _require_equal(what: str, counted: float, expected: float) -> None:
    if not math.isclose(counted, expected, rel_tol=1e-6, abs_tol=1e-6):
        raise CheckFailedError(
            f"Passengers are not conserved: {what} holds {counted:,.2f} of {expected:,.2f}."
        )
