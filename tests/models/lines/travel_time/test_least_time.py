from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.lines import cases
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.service import Run, Ticks, call_array
from transitplan.models.common.periodic.travellers import read_travellers
from transitplan.models.lines.travel_time import coolings

PERIOD, LINK_MINUTES, MOST_TRIPS = 4, 2, 2


def least_minutes(tables, chosen, link_trips):
    """Over all plans of the lines AB, BC and ABC with so many trips over links, and all their timings."""
    ticks = Ticks.of(PERIOD)
    appraiser = Appraiser(read_travellers(tables, chosen, ticks, 10))

    def runs(stops, trips):
        times, anywhere = np.arange(len(stops)) * LINK_MINUTES * 10, np.ones(len(stops))
        calls = call_array(np.array(stops), times, times, anywhere, anywhere)
        return [Run(calls, ticks.evenly(first, trips)) for first in range(0, ticks.period // trips, 5)]

    offers = list(product([(0, 1), (1, 2), (0, 1, 2)], range(1, MOST_TRIPS + 1)))
    plans = [plan for count in (1, 2, 3) for plan in combinations(offers, count)]
    best = np.inf
    for plan in plans:
        is_distinct = len({stops for stops, _ in plan}) == len(plan)
        if is_distinct and sum((len(stops) - 1) * trips for stops, trips in plan) == link_trips:
            # The directions never meet, so each can be timed alone.
            out, back = ([runs(stops[::step], trips) for stops, trips in plan] for step in (1, -1))
            outs = min(product(*out), key=lambda some: appraiser.journeys(some).minutes)
            best = min(best, *(appraiser.journeys([*outs, *some]).minutes for some in product(*back)))
    return best


@settings(max_examples=4)
@given(st.lists(st.integers(1, 60), min_size=4, max_size=4), st.sampled_from([2, 3, 4]))
def test_no_plan_with_the_same_hours_is_faster(counts, link_trips):
    demand = dict(zip(["AB", "AC", "CB", "CA"], counts, strict=True))
    tables = cases.scenario("", demand, links={ends: {"minutes": LINK_MINUTES} for ends in ("AB", "BC")})
    other = {"period_minutes": PERIOD, "fleet.hours": link_trips * 2 * LINK_MINUTES / 60, "search.threads": 1}
    rules = {"model": "travel_time", "max_frequency": MOST_TRIPS, "capacity": 1000, "other": other}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(coolings, "MOVES", 6)
        result = cases.plan(tables, **rules)
    half_a_tick = 0.05 * sum(counts)
    assert (
        result.objective
        <= least_minutes(tables, cases.settings_with(**rules), link_trips) + half_a_tick + 0.1
    )
