"""`lines.model=routes`. The searches have whole minutes, so that their kernels are compiled only once."""

import math
import threading
from itertools import combinations, combinations_with_replacement, pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.lines.cases import AMPLE_SECONDS, scenario, service, settings_with
from transitplan.formats.scenario.read import read_scenario
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import kernel
from transitplan.models.lines import routes
from transitplan.models.lines.routes import stage
from transitplan.models.lines.routes.arrays import new_routes, new_space, read_arrays
from transitplan.models.lines.routes.journeys import price, settle
from transitplan.models.lines.routes.problem import Problem
from transitplan.schemas.errors import CheckFailedError, InfeasibleError, InputError, OutOfTimeError
from transitplan.schemas.result import Status

PENALTY = 5
PAIRS = ["".join(pair) for pair in combinations("ABCDE", 2)]


def design(tables, deadline=None, **rules):
    chosen = settings_with(model="routes", other={"search.threads": 1}, **rules)
    return routes.solve(tables, chosen, deadline or Deadline(AMPLE_SECONDS))


def journeys(courses, minutes, stops):
    """By Floyd and Warshall, with a penalty for every boarding."""
    graph = nx.empty_graph(stops)
    for course in courses:
        for first, last in combinations(range(len(course)), 2):
            ride = PENALTY + sum(minutes[frozenset(hop)] for hop in pairwise(course[first : last + 1]))
            if ride < graph.get_edge_data(course[first], course[last], {"weight": math.inf})["weight"]:
                graph.add_edge(course[first], course[last], weight=ride)
    return nx.floyd_warshall_numpy(graph, stops)


def best_minutes(links, demand, count, most, cap):
    minutes = {frozenset(pair): value for pair, value in links.items()}
    courses = {
        course: sum(minutes[frozenset(hop)] for hop in pairwise(course))
        for size in range(2, most + 1)
        for course in permutations("ABCDE", size)
        if course[0] < course[-1] and all(frozenset(hop) in minutes for hop in pairwise(course))
    }
    best = math.inf
    for chosen in combinations_with_replacement(courses, count):
        if sum(map(courses.get, chosen)) <= (cap or math.inf) and len(set().union(*chosen)) == 5:
            least = journeys(chosen, minutes, list("ABCDE"))
            total = sum(count * least["ABCDE".index(a), "ABCDE".index(b)] for (a, b), count in demand.items())
            best = min(best, total / sum(demand.values()) - PENALTY) if np.isfinite(least).all() else best
    return best


@settings(max_examples=8)
@given(
    st.fixed_dictionaries(dict.fromkeys(("AB", "BC", "BD", "DE", "CD", "AE"), st.integers(1, 9))),
    st.dictionaries(st.sampled_from(PAIRS), st.integers(1, 50), min_size=4),
    st.sampled_from([3, 4]),
    st.sampled_from([None, 18, 26]),
)
def test_two_routes_are_the_best_of_all(links, demand, most, cap):
    tables = scenario("", demand, links={pair: {"minutes": minutes} for pair, minutes in links.items()})
    rules = {"count": 2, "stops": [2, most], "max_route_minutes": cap}
    if math.isinf(best := best_minutes(links, demand, 2, most, cap)):
        with pytest.raises((InfeasibleError, OutOfTimeError)):
            design(tables, **rules)
    else:
        result = design(tables, **rules)
        assert result.bound <= result.objective == pytest.approx(best)


@kernel
def _savings(wishes, drawn, count, space):
    all_save = settle(wishes, drawn, count, space)[0]
    others_save = settle(wishes, drawn, count - 1, space)[0]
    return all_save, others_save + price(wishes, drawn, count - 1, space, False)[0]


def test_the_kernels_agree_with_floyd_and_warshall_on_fractional_minutes_over_several_blocks():
    random, size = np.random.default_rng(0), 70
    places = random.random(size) * 40
    minutes = np.where(np.eye(size), np.inf, abs(places[:, None] - places) + 1)
    courses = [*np.argsort(places)[np.arange(24) + np.array([[0], [23], [46]])], np.argsort(places)[::6]]
    passengers = random.random((size, size)) * ~np.eye(size, dtype=bool)
    problem = Problem(np.arange(size), minutes, passengers, 0, np.ones(size, bool), PENALTY, 4, 2, 24, np.inf)
    roads, wishes = read_arrays(problem)
    drawn = new_routes(roads, 4)
    for route, stops in enumerate(courses):
        drawn.stops[route, : len(stops)], drawn.size[route] = stops, len(stops)
        drawn.units[route, 1 : len(stops)] = roads.units[stops[:-1], stops[1:]]
    by_link = {frozenset(pair): minutes[pair] for pair in combinations(range(size), 2)}
    exact = np.average(journeys(courses, by_link, range(size)), weights=passengers)
    unserved = wishes.weights.sum(dtype=float) * np.iinfo(np.uint16).max
    assert unserved - np.array(_savings(wishes, drawn, 4, new_space(wishes))) == pytest.approx(
        exact, abs=0.05
    )


def test_mandl_reaches_the_best_published_value(shared):
    result = design(read_scenario(shared / "data/tndp/mandl1").tables, count=6, stops=[2, 8])
    assert (round(result.bound, 2), round(result.objective, 2)) == (10.01, 10.18)


def test_routes_that_meet_the_bound_are_optimal():
    result = design(scenario("ABCDE", {"AE": 1, "AB": 1}), count=2, stops=[2, 3])
    assert (result.status, result.objective, set(service(result))) == (Status.OPTIMAL, 27.5, {"ABC", "CDE"})


def test_routes_end_only_where_they_may_and_zones_use_their_nearest_stop():
    kinds = {"A": "terminal", "C": "turn", "E": "terminal", "Z": "zone"}
    walks = {"ZA": {"mode": "walk", "minutes": 2}, "ZC": {"mode": "walk", "minutes": 9}}
    result = design(scenario("ABC BDE", {"ZE": 5}, kinds=kinds, links=walks), count=2, stops=[2, 4])
    assert result.objective == 30 and all({course[0], course[-1]} <= set("ACE") for course in service(result))


def test_passengers_between_separate_parts_are_left_out_with_a_note():
    result = design(scenario("AB CD", {"AB": 3, "AD": 7}), count=2, stops=[2, 2])
    assert result.objective == 10 and "leaves out 7 passengers" in result.notes[1]


def test_an_interrupt_still_gives_checked_routes():
    interrupt = threading.Event()
    interrupt.set()
    result = design(
        scenario("ABCD BE", {"AE": 1, "DE": 1}), Deadline(interrupt=interrupt), count=2, stops=[2, 4]
    )
    assert set("".join(service(result))) == set("ABCDE")


@pytest.mark.parametrize(
    ("rules", "error", "message"),
    [
        ({}, InputError, "needs the number of routes"),
        ({"count": 2, "stops": [3, 2]}, InputError, "fewest stops first"),
        ({"count": 2, "stops": [2, 3], "keep": ["x"]}, InputError, "cannot follow lines.keep"),
        ({"count": 1, "stops": [2, 3]}, InfeasibleError, "at least 2 routes"),
        ({"count": 1, "stops": [5, 6]}, InfeasibleError, "only 4 stops"),
        ({"count": 2, "stops": [2, 3], "max_route_minutes": 29}, InfeasibleError, "at least 30 minutes"),
        ({"count": 1, "stops": [2, 4], "max_cost": 1}, InfeasibleError, "costs too much"),
    ],
)
def test_rules_that_cannot_be_kept_are_refused(rules, error, message):
    with pytest.raises(error, match=message):
        design(scenario("ABCD", {"AD": 1}), **rules)


@pytest.mark.parametrize(
    ("found", "fault"),
    [
        ([[0, 1], [2, 3]], "do not join"),
        ([[0, 1, 2, 3], [0, 1]], "too many stops"),
        ([[0, 1, 0], [1, 2, 3]], "twice"),
    ],
)
def test_wrong_routes_are_caught(monkeypatch, found, fault):
    monkeypatch.setattr(stage.Search, "run", lambda *_: found)
    with pytest.raises(CheckFailedError, match=fault):
        design(scenario("ABCD", {"AD": 1}), count=2, stops=[2, 3])
