"""The services that run in the planning period, as patterns for the assignment."""

from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.models.short_turn.output.account import Account
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.patterns import PATTERN_STOPS, PATTERNS
from transitplan.schemas.views.network import pattern_id
from transitplan.schemas.views.window import Window


def replace_patterns(tables: Tables, accounts: list[Account], span: Window) -> tuple[Tables, list[str]]:
    """All patterns and their stops, and a note for each track that has to keep its periodic ones."""
    patterns, stops = (
        tables.get("patterns", PATTERNS.frame()),
        tables.get("pattern_stops", PATTERN_STOPS.frame()),
    )
    route_of, notes = patterns.groupby("line_id")["route_id"].first(), []
    for account in accounts:
        new_patterns, new_stops = _patterns(account.calls, span)
        if _joins_all(account.calls["stop_id"], new_stops):
            patterns = patterns[~patterns["line_id"].isin(account.line_ids)]
            stops = pd.concat(
                [stops[stops["pattern_id"].isin(patterns["pattern_id"])], new_stops], ignore_index=True
            )
            new_patterns = PATTERNS.frame(new_patterns.assign(route_id=new_patterns["line_id"].map(route_of)))
            patterns = pd.concat([patterns, new_patterns], ignore_index=True)
        elif "patterns" in tables:
            notes.append(
                f"Line {account.line_ids[0]} is assigned with its periodic patterns: "
                "its new services do not join all its stops within the planning period."
            )
    return {"patterns": patterns, "pattern_stops": stops} if len(patterns) else {}, notes


def _patterns(calls: pd.DataFrame, span: Window) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A service counts by the share of its departures that fall in the span."""
    served = calls.assign(km=calls.groupby("service_id")["km"].cumsum())[~calls["skipped"]].reset_index(
        drop=True
    )
    stop_ids, arrival, departure, km = (
        served[name].to_numpy() for name in ("stop_id", "arrival", "departure", "km")
    )
    in_span, alike = (span.start <= departure) & (departure < span.end), defaultdict(list)
    ways = list(zip(served["line_id"], served["direction"], strict=True))
    for rows in served.groupby("service_id").indices.values():
        if in_span[rows[:-1]].any():
            alike[ways[rows[0]], tuple(stop_ids[rows])].append(rows)
    patterns, stops = [], [PATTERN_STOPS.frame()]
    for number, (((line_id, direction), visited), members) in enumerate(sorted(alike.items()), start=1):
        rows, first = np.array(members), served.iloc[members[0][0]]
        shares = in_span[rows[:, :-1]].mean(axis=1)
        name = pattern_id(line_id, direction) + ("" if first["is_full"] else f":{number}")
        offered = {
            "trips_per_hour": shares.sum() * 60 / span.minutes,
            "capacity": first["capacity"],
            "mode": "metro",
        }
        patterns.append({"pattern_id": name, "line_id": line_id, "direction": direction} | offered)
        means = {
            "run_minutes": np.r_[0, arrival[rows[0, 1:]] - departure[rows[0, :-1]]].round(9),
            "dwell_minutes": np.average(departure[rows] - arrival[rows], axis=0, weights=shares).clip(min=0),
            "km": np.diff(km[rows[0]], prepend=0),
        }
        where = {"pattern_id": name, "sequence": np.arange(len(visited)) + 1, "stop_id": visited}
        stops.append(PATTERN_STOPS.frame(pd.DataFrame(where | means)))
    return PATTERNS.frame(patterns), pd.concat(stops)


def _joins_all(stop_ids: pd.Series, stops: pd.DataFrame) -> bool:
    rides = nx.empty_graph(stop_ids.unique(), nx.DiGraph)
    for _, visited in stops.groupby("pattern_id")["stop_id"]:
        nx.add_path(rides, visited)
    return nx.is_strongly_connected(rides)
