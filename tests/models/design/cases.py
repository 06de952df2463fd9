"""Small scenarios, and their best designs by trying every one."""

import itertools
import math

import networkx as nx
from hypothesis import strategies as st

from transitplan.models import design
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables import TABLES

TRANSFER_MINUTES = 3


def make_tables(**content):
    return {name: TABLES[name].frame(content.get(name)) for name in {"stops", "links", "demand", *content}}


def make_settings(**design_settings):
    route = {"transfer_penalty_minutes": TRANSFER_MINUTES}
    return Settings(design=design_settings, route=route, search={"threads": 1, "solver": "highs"})


def solve(tables, **design_settings):
    return design.solve(tables, make_settings(**design_settings), Deadline(600))


def stops(ids, **columns):
    return [{"stop_id": stop_id, **columns} for stop_id in ids]


def links(pairs, minutes=1, **columns):
    return [{"from_stop": a, "to_stop": b, "minutes": minutes, **columns} for a, b in pairs.split()]


def trips(pairs, passengers=1, **columns):
    return [{"origin": a, "destination": b, "passengers": passengers, **columns} for a, b in pairs.split()]


def paths(result):
    return result.tables["alignments"].groupby("line_id")["stop_id"].agg("".join).tolist()


@st.composite
def tiny_cases(draw):
    """Stops a and b may exist and be joined, and walks may lead to the zone z."""
    ids, numbers = "abcde", st.integers(0, 6)
    existing = draw(st.sampled_from(["", "ab"]))
    pairs = draw(
        st.lists(st.sampled_from([*itertools.combinations(ids, 2)]), min_size=4, max_size=6, unique=True)
    )
    stop_rows = [
        {"stop_id": stop_id, "population": draw(numbers), "dwell_minutes": draw(numbers) // 3}
        | {"build_cost": None if stop_id in existing else draw(numbers)}
        for stop_id in ids
    ]
    link_rows = links(existing, minutes=2)
    for pair in sorted({"".join(pair) for pair in pairs} - {existing}):
        link_rows += links(pair, minutes=draw(numbers), build_cost=draw(numbers))
    link_rows += links(draw(st.sampled_from(["", "za zc", "zd ce"])), minutes=draw(numbers), mode="walk")
    demand = [
        trips(a + b, draw(numbers), other_mode_minutes=draw(st.sampled_from([None, 3, 6, 9, 12])))[0]
        for a, b in itertools.permutations("abcdez", 2)
    ]
    ends = st.sampled_from([{}, {"from": ["a"]}, {"from": ["a", "b"], "to": ["e"]}, {"to": ["c", "d"]}])
    settings = {
        "objective": draw(st.sampled_from(["trips", "population"])),
        "budget": draw(st.integers(3, 30)),
        "wait_minutes": draw(st.integers(0, 1)),
        "lines": draw(st.lists(ends, min_size=1, max_size=2)),
        "share_links": draw(st.booleans()),
        "required_stops": draw(st.sampled_from([[], [], ["c"], ["b", "d"]])),
    }
    return {"stops": stop_rows + stops("z", kind="zone"), "links": link_rows, "demand": demand}, settings


def every_design(content, settings):
    """(cost, objective) of each choice of lines that keeps the rules."""
    by_id = {row["stop_id"]: row for row in content["stops"]}
    track, walks = nx.Graph(), nx.Graph()
    for row in content["links"]:
        (walks if row.get("mode") == "walk" else track).add_edge(row["from_stop"], row["to_stop"], **row)
    existing = [edge for edge in track.edges if "build_cost" not in track.edges[edge]]
    for plan in itertools.product(*(list(_lines(track, ends)) for ends in settings["lines"])):
        served = {stop for line in (*plan, *existing) for stop in line}
        edges = {tuple(sorted(edge)) for line in plan for edge in itertools.pairwise(line)}
        apart = len(edges) == sum(len(line) - 1 for line in plan)
        if served.issuperset(settings["required_stops"]) and (apart or settings["share_links"]):
            cost = sum(by_id[stop]["build_cost"] or 0 for stop in served)
            cost += sum(track.edges[edge].get("build_cost", 0) for edge in edges)
            if settings["objective"] == "population":
                yield cost, sum(by_id[stop]["population"] for stop in served)
            else:
                legs = [*_rides([*plan, *existing], track, by_id), *_walks(walks, served | {"z"})]
                yield cost, _captured(content["demand"], legs, settings["wait_minutes"])


def _lines(track, ends):
    starts, finishes = set(ends.get("from", ())), set(ends.get("to", ()))
    for a, b in itertools.permutations(track, 2):
        if (a in starts or not starts) and (b in finishes or not finishes):
            for path in nx.all_simple_paths(track, a, b):
                if len((starts | finishes) & set(path)) == bool(starts) + bool(finishes):
                    yield path


def _rides(lines, track, by_id):
    for line in [*lines, *(line[::-1] for line in lines)]:
        for first, last in itertools.combinations(range(len(line)), 2):
            ride = line[first : last + 1]
            dwell = sum(by_id[stop]["dwell_minutes"] for stop in ride[:-1])
            yield ride[0], ride[-1], nx.path_weight(track, ride, "minutes") + dwell, True


def _walks(walks, there):
    return [
        (a, b, minutes, False) for a, b, minutes in nx.DiGraph(walks.subgraph(there)).edges(data="minutes")
    ]


def _captured(demand, legs, wait):
    reached = {origin: _times_from(origin, legs) for origin in {row["origin"] for row in demand}}
    total = 0
    for row in demand:
        minutes = min(reached[row["origin"]].get((row["destination"], r), math.inf) for r in (False, True))
        total += row["passengers"] * (minutes + wait <= (row["other_mode_minutes"] or 1000))
    return total


def _times_from(origin, legs):
    times, waiting = {(origin, False): 0}, [(origin, False)]
    while waiting:
        here, ridden = waiting.pop()
        for start, end, minutes, is_ride in legs:
            state = end, ridden or is_ride
            arrival = times[here, ridden] + minutes + TRANSFER_MINUTES * (ridden and is_ride)
            if start == here and end != origin and arrival < times.get(state, math.inf):
                times[state] = arrival
                waiting += [state] * (end != "z")
    return times
