"""Small line plans, and timetables for them that need no search."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
from hypothesis import strategies as st

from transitplan.models.common.deadline import Deadline
from transitplan.models.route import solve
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables import TABLES
from transitplan.schemas.views.network import line_patterns


def line_plan(lines, demand=(), minutes=4, walks=(), zones="", one_way="", links=None, **route):
    """Tables and settings. `lines` maps a line's stops, a letter each, to its trips per hour."""
    hops = sorted({tuple(sorted(hop)) for stops in lines for hop in pairwise(stops)})
    times = minutes if isinstance(minutes, dict) else {a + b: minutes for a, b in hops}
    rows = [{"from_stop": a, "to_stop": b, "minutes": times[a + b], **(links or {})} for a, b in hops]
    rows += [
        {"from_stop": a, "to_stop": b, "minutes": m, "mode": "walk"} for (a, b), m in dict(walks).items()
    ]
    stops = sorted({stop for ends in (*lines, *dict(walks), *dict(demand)) for stop in ends})
    content = {
        "stops": [{"stop_id": stop, "kind": "zone" if stop in zones else None} for stop in stops],
        "links": rows,
        "demand": [{"origin": a, "destination": b, "passengers": n} for (a, b), n in dict(demand).items()],
        "lines": [
            {"line_id": line, "trips_per_hour": trips, "one_way": line in one_way.split()}
            for line, trips in lines.items()
        ],
        "line_stops": [
            {"line_id": line, "sequence": at, "stop_id": stop}
            for line in lines
            for at, stop in enumerate(line, 1)
        ],
    }
    tables = {name: TABLES[name].frame(rows) for name, rows in content.items()}
    settings = override(Settings(), {"route": route}, "test")
    return tables | line_patterns(tables, settings), settings


def routed(*args, **options):
    """The stage's result, and all tables after it."""
    tables, settings = line_plan(*args, **options)
    result = solve(tables, settings, Deadline())
    return result, {**tables, **result.tables}


def random_times(tables, seed=0, slack=True):
    """Feasible where there are no headways."""
    random, period = np.random.default_rng(seed), tables["clock"]["period"].item()
    first = tables["events"].query("repetition == 1")["event_id"]
    activities = tables["activities"]
    along = activities["type"].isin(["drive", "wait"]) & activities["from_event"].isin(first)
    graph = nx.DiGraph()
    for step in activities[along | (activities["type"] == "sync")].itertuples():
        duration = random.integers(step.lower, step.upper + 1) if slack else step.lower
        graph.add_edge(step.from_event, step.to_event, duration=duration)
    times = {}
    for event in nx.topological_sort(graph):
        earlier = [times[tail] + arc["duration"] for tail, arc in graph.pred[event].items()]
        times[event] = (earlier[0] if earlier else random.integers(period)) % period
    return pd.DataFrame(sorted(times.items()), columns=["event_id", "time"])


STOPS = "ABCDEF"
random_lines = st.dictionaries(
    st.lists(st.sampled_from(STOPS), min_size=2, max_size=5, unique=True).map("".join),
    st.sampled_from([1, 2, 3, 7]),
    min_size=2,
    max_size=4,
)
