import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.route.plans import line_plan, random_lines
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.patterns import departure_trips, pattern_routes
from transitplan.models.common.periodic.routes import Garage
from transitplan.models.common.periodic.sampling import with_fewer_pairs, with_fewer_places
from transitplan.models.common.periodic.travellers import read_travellers
from transitplan.models.score import score_service
from transitplan.schemas.settings.overrides import override

# The search looks at the start of each tick of six seconds, and the score at every moment.
HALF_A_TICK = 0.05


def timed(lines, demand, minutes, **options):
    tables, chosen = line_plan(lines, demand, **options)
    chosen = override(chosen, {"score.cap_minutes": 600}, "test")
    departures = tables["patterns"][["line_id", "direction"]].assign(
        minute=minutes[: len(tables["patterns"])]
    )
    garage = Garage(tables, chosen)
    routes = [route for _, route in pattern_routes(tables, chosen, garage, departures["minute"])]
    appraiser = Appraiser(read_travellers(tables, chosen, garage.ticks, 100), rides=6)
    return tables | {"line_departures": departures}, chosen, garage, routes, appraiser


@settings(max_examples=10)
@given(random_lines, st.lists(st.integers(0, 59).map(float), min_size=8, max_size=8))
def test_the_search_times_journeys_and_counts_vehicles_as_the_score_does(lines, minutes):
    lines = {stops: 4 if trips == 7 else trips for stops, trips in lines.items()}
    first = next(iter(lines))
    reached = {stop for stops in lines if set(stops) & set(first) for stop in stops}
    demand = {(first[0], stop): 10 for stop in sorted(reached - {first[0]})}
    tables, chosen, garage, routes, appraiser = timed(lines, demand, minutes)
    figures = score_service(tables | departure_trips(tables, chosen), chosen)[1]
    found = appraiser.journeys([run for route in routes for run in route.runs])
    assert found.minutes / sum(demand.values()) + HALF_A_TICK == pytest.approx(
        figures["travel_minutes"], abs=0.02
    )
    assert garage.count(routes) >= figures["vehicles"]


@pytest.mark.parametrize(
    "demand", ["AC", "AE", "EA", "XE"], ids=["direct", "then a change", "after one", "walk"]
)
def test_a_runs_price_is_what_it_saves_at_each_timing(demand):
    lines = {"ABC": 2, "CDE": 3, "ABCD": 1}
    *_, garage, routes, appraiser = timed(lines, {demand: 60}, [0, 7, 11, 3, 25, 40], walks={"XA": 4})
    others = [run for route in routes[1:] for run in route.runs]
    run = routes[0].runs[demand == "EA"]
    timings = garage.ticks.evenly(np.arange(0, 300, 10), 2)
    without, market = appraiser.market(others)
    priced = appraiser.savings(market, run.calls, timings)
    saved = [without.minutes - appraiser.journeys([*others, run._replace(starts=t)]).minutes for t in timings]
    assert max(saved) > 0
    assert priced == pytest.approx(saved)


def test_a_sample_of_the_demand_keeps_its_large_pairs_and_each_origins_total():
    pairs = pd.DataFrame(
        {"origin": np.arange(4000) // 400, "destination": np.arange(4000) % 400, "passengers": 1.0}
    )
    pairs.loc[7, "passengers"] = 500
    sample = with_fewer_pairs(pairs, 201, np.random.default_rng(0))
    assert len(sample) == pytest.approx(201, abs=1)
    assert sample.loc[7, "passengers"] == 500
    totals = [rows.groupby("origin")["passengers"].sum().to_numpy() for rows in (sample, pairs)]
    assert totals[0] == pytest.approx(totals[1], abs=20)


def test_quiet_stops_are_merged_into_the_busiest_within_the_shortest_walk_that_does():
    pairs = pd.DataFrame({"origin": [0, 1, 2], "destination": 3, "passengers": [1.0, 5, 2]})
    walks = pd.DataFrame({"tail": [0, 1, 2, 1], "head": [1, 0, 1, 2], "minutes": [2, 2, 9, 9]})
    merged = with_fewer_places(pairs, walks[:2], 2)
    assert merged.to_numpy().tolist() == [[1, 3, 6], [2, 3, 2]]
