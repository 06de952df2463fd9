"""Small scenarios for the assignment, written out or drawn at random."""

import random
from importlib.resources import files
from pathlib import Path

from hypothesis import Phase
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from transitplan.formats.scenario.read import read_scenario
from transitplan.models import assign
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables import TABLES
from transitplan.schemas.views.network import line_patterns

# A network is drawn from one seed, and a smaller seed is no simpler a network.
unshrunk = hypothesis_settings(phases=[Phase.generate], max_examples=20)


def example(name):
    return scenario(Path(str(files("transitplan.data") / name)))


def scenario(folder):
    read = read_scenario(folder)
    return {**read.tables, **line_patterns(read.tables, read.settings)}, read.settings


def solve(tables, settings=None, deadline=None, **assignment):
    settings = override(settings or Settings(), {"assignment": assignment}, "test")
    return assign.solve(tables, settings, deadline or Deadline())


def pattern(line, stops, minutes, trips=6, dwell=0, capacity=10):
    return {
        "line": line,
        "stops": stops,
        "minutes": minutes,
        "trips": trips,
        "dwell": dwell,
        "capacity": capacity,
    }


def network(patterns, demand, walks=(), zones=""):
    """Stops are the letters A to F. Demand and one-way walks are (from, to, amount)."""
    contents = {
        "stops": [{"stop_id": stop, "kind": "zone" if stop in zones else "stop"} for stop in "ABCDEF"],
        "links": [
            {"from_stop": start, "to_stop": end, "minutes": minutes, "mode": "walk", "one_way": True}
            for start, end, minutes in walks
        ],
        "demand": [dict(zip(("origin", "destination", "passengers"), row, strict=True)) for row in demand],
        "patterns": [
            {
                "pattern_id": str(number),
                "line_id": one["line"],
                "direction": 0,
                "trips_per_hour": one["trips"],
                "capacity": one["capacity"],
                "mode": "bus",
            }
            for number, one in enumerate(patterns)
        ],
        "pattern_stops": [
            {
                "pattern_id": str(number),
                "sequence": place + 1,
                "stop_id": stop,
                "run_minutes": [0, *one["minutes"]][place],
                "dwell_minutes": one["dwell"] * (0 < place < len(one["minutes"])),
                "km": 0,
            }
            for number, one in enumerate(patterns)
            for place, stop in enumerate(one["stops"])
        ],
    }
    return {name: TABLES[name].frame(content) for name, content in contents.items()}


@st.composite
def random_networks(draw, loops=True):
    """Loops, zones on lines, calls with a door shut, zero times and ties are all common."""
    chance = random.Random(draw(st.integers(0, 2**32)))
    patterns = []
    for line in range(chance.randint(1, 7)):
        stops = (chance.choices if loops else chance.sample)("ABCDEF", k=chance.randint(2, 6))
        minutes = chance.choices([0, 0, 1, 2, 5, 10], k=len(stops) - 1)
        patterns.append(
            pattern(str(line), stops, minutes, chance.choice([2, 6, 30]), chance.choice([0, 0, 3]))
        )
    walks = [(*chance.sample("ABCDEF", 2), chance.choice([0, 5, 20])) for _ in range(chance.randint(0, 5))]
    demand = [
        (*chance.sample("ABCDEF", 2), chance.choice([1, 40, 300])) for _ in range(chance.randint(1, 12))
    ]
    tables = network(patterns, demand, walks, chance.sample("ABCDEF", chance.randint(0, 2)))
    calls, shut = tables["pattern_stops"], chance.choice([0, 0.3])
    for door in ("may_board", "may_alight"):
        calls[door] = [chance.random() >= shut for _ in calls.index]
    return tables


random_weights = st.fixed_dictionaries(
    {
        "wait_factor": st.sampled_from([0.5, 1, 0]),
        "alight_minutes": st.sampled_from([0, 0.5]),
        "wait_weight": st.sampled_from([1, 2]),
        "ride_weight": st.sampled_from([1, 0.5]),
        "walk_weight": st.sampled_from([1, 3]),
        "boarding_penalty_minutes": st.sampled_from([0, 4]),
    }
)
