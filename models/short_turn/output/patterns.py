"""The services that run in the planning period, as patterns for the assignment."""

from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.models.short_turn.inputs.corridor import Corridor
from transitplan.models.short_turn.output.outcome import Outcome
from transitplan.models.short_turn.problem import Service
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.patterns import PATTERN_STOPS, PATTERNS
from transitplan.schemas.views.network import pattern_id
from transitplan.schemas.views.window import Window


def replace_patterns(tables: Tables, outcomes: list[Outcome], span: Window) -> tuple[Tables, list[str]]:
    """All patterns and their stops, and a note for each line that has to keep its periodic ones."""
    patterns, stops = (
        tables.get("patterns", PATTERNS.frame()),
        tables.get("pattern_stops", PATTERN_STOPS.frame()),
    )
    notes = []
    for outcome in outcomes:
        corridor = outcome.line.corridor
        new_patterns, new_stops = _patterns(outcome, span)
        if _joins_all(corridor, new_stops):
            patterns = patterns[~patterns["line_id"].isin(corridor.line_ids)]
            stops = pd.concat(
                [stops[stops["pattern_id"].isin(patterns["pattern_id"])], new_stops], ignore_index=True
            )
            patterns = pd.concat([patterns, new_patterns], ignore_index=True)
        elif "patterns" in tables:
            notes.append(
                f"Line {corridor.line_id} is assigned with its periodic patterns: "
                "its new services do not join all its stops within the planning period."
            )
    return {"patterns": patterns, "pattern_stops": stops} if len(patterns) else {}, notes


def _patterns(outcome: Outcome, span: Window) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A service counts by the share of its departures that fall in the span."""
    corridor, alike = outcome.line.corridor, defaultdict(list)
    for service in outcome.schedule:
        departures = outcome.line.window.start + service.departure[~service.skipped][:-1]
        if share := np.mean((span.start <= departures) & (departures < span.end)):
            alike[service.direction, service.first, tuple(service.skipped)].append((service, share))
    patterns, stops = [], [PATTERN_STOPS.frame()]
    for number, ((direction, _, skipped), members) in enumerate(sorted(alike.items()), start=1):
        services, shares = zip(*members, strict=True)
        is_plain = skipped.count(False) == len(corridor.stop_ids)
        name = pattern_id(corridor.line_id, direction) + ("" if is_plain else f":{number}")
        trips_per_hour = sum(shares) * 60 / (span.end - span.start)
        patterns.append({"pattern_id": name, "direction": direction, "trips_per_hour": trips_per_hour})
        stops.append(PATTERN_STOPS.frame(_mean_calls(corridor, services, shares).assign(pattern_id=name)))
    common = {"line_id": corridor.line_id, "capacity": corridor.capacity, "mode": "metro"}
    return PATTERNS.frame([pattern | common for pattern in patterns]), pd.concat(stops)


def _mean_calls(corridor: Corridor, services: tuple[Service, ...], shares: tuple[float, ...]) -> pd.DataFrame:
    direction, stopping = services[0].direction, np.flatnonzero(~services[0].skipped)
    served = services[0].first + stopping
    run, km = (values[direction].cumsum()[served] for values in (corridor.run, corridor.km))
    dwell = np.average([each.departure - each.arrival for each in services], axis=0, weights=shares)
    return pd.DataFrame(
        {
            "sequence": np.arange(len(served)) + 1,
            "stop_id": np.array(corridor.stops_towards(direction))[served],
            "run_minutes": np.diff(run, prepend=run[0]),
            "dwell_minutes": dwell[stopping].clip(min=0),
            "km": np.diff(km, prepend=km[0]),
        }
    )


def _joins_all(corridor: Corridor, stops: pd.DataFrame) -> bool:
    rides = nx.empty_graph(corridor.stop_ids, nx.DiGraph)
    for _, stop_ids in stops.groupby("pattern_id")["stop_id"]:
        nx.add_path(rides, stop_ids)
    return nx.is_strongly_connected(rides)
