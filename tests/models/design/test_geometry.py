import networkx as nx
import numpy as np
import pytest

from tests.models.design.cases import links, make_settings, make_tables, solve, stops, trips
from transitplan.models.design.inputs.geometry import propose_links


def test_proposed_links_are_priced_and_timed_by_their_length():
    tables = make_tables(stops={"stop_id": ["a", "b"], "lat": 60, "lon": [10, 10.1]})
    (link,) = propose_links(tables["stops"], make_settings(cost_per_km=10)).itertuples()
    assert (link.km, link.build_cost, link.minutes) == pytest.approx((5.56, 55.6, 13.3))


def test_proposed_links_join_distant_clusters_and_keep_the_spacing():
    x, y = np.random.default_rng(0).random((2, 60))
    tables = make_tables(stops={"stop_id": range(60), "x": x + 50 * (np.arange(60) < 30), "y": y})
    proposed = propose_links(tables["stops"], make_settings(min_spacing_km=0.2))
    assert nx.is_connected(nx.from_pandas_edgelist(proposed, "from_stop", "to_stop"))
    assert proposed["km"].min() >= 0.2


def test_stops_alone_are_enough_and_the_budget_then_counts_km():
    tables = make_tables(stops={"stop_id": list("abc"), "x": [0, 2, 9], "y": 0}, demand=trips("ab ac"))
    result = solve(tables, budget=3)
    assert (result.objective, result.figures["build_cost"]) == (1, 2)
    assert "proposed from coordinates" in result.notes[0]


def test_links_are_proposed_to_new_stops_beside_an_existing_network():
    places = stops("a", x=0, y=0) + stops("b", x=1, y=0) + stops("c", x=3, y=0, build_cost=1)
    result = solve(make_tables(stops=places, links=links("ab"), demand=trips("ac")), budget=3)
    assert (result.objective, len(result.tables["links"])) == (1, 2)
