from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.models.score.days import STOPS, best_minutes, day, random_rules, random_trips, trip
from transitplan.models.score import best_journeys, journey_figures, journeys, score_service
from transitplan.schemas.validation.validate import validate
from transitplan.schemas.views.walks import walks

PAIRS = ["".join(pair) for pair in permutations(STOPS, 2)]
WINDOW, CAP = 15, 30


def figures(*args, **options):
    return journey_figures(best_journeys(*day(*args, **options)))


@given(
    trips=st.lists(random_trips(), min_size=5, max_size=12),
    links=st.dictionaries(st.sampled_from(PAIRS), st.integers(1, 12), max_size=4),
    rules=st.lists(random_rules, max_size=12),
    zones=st.sampled_from(["", "", "A"]),
    penalty=st.integers(0, 5),
)
def test_every_pairs_mean_is_that_of_brute_force(trips, links, rules, zones, penalty):
    changes = {"score__cap_minutes": CAP, "route__transfer_penalty_minutes": penalty}
    tables, settings = day(
        trips, dict.fromkeys(PAIRS, 1), links, rules, zones, period_minutes=WINDOW, **changes
    )
    paths = {way.from_stop + way.to_stop: way.minutes for way in walks(tables, settings).itertuples()}
    found = best_journeys(tables, settings)
    for pair in found.itertuples():
        # All times are whole minutes, so each minute's middle stands for it exactly.
        minutes = np.array(
            [
                best_minutes(trips, paths, rules, zones, settings, pair.origin, pair.destination, moment)
                for moment in np.arange(0.5, WINDOW)
            ]
        )
        total = pair.wait_minutes + pair.ride_minutes + pair.transfer_minutes
        assert total == pytest.approx(minutes.clip(max=CAP).mean())
        assert pair.capped_share == pytest.approx((minutes > CAP).mean())
    assert (found.select_dtypes("number") >= 0).all(axis=None)


def test_bunched_trips_make_passengers_wait_longer():
    even, bunched = ([trip("AB", at) for at in starts] for starts in ((0, 30, 60), (0, 6, 60)))
    assert figures(even, {"AB": 1})["mean_wait_minutes"] == pytest.approx(15)
    assert figures(bunched, {"AB": 1})["mean_wait_minutes"] == pytest.approx((6 * 3 + 54 * 27) / 60)


def test_all_parts_come_from_the_one_journey():
    trips = [trip("BC", 62, 10), trip("CD", 75, 7), trip("BD", 62, 40)]
    assert figures(trips, {"AE": 1}, {"AB": 2, "DE": 1}) == pytest.approx(
        {
            "travel_minutes": 30 + 2 + 17 + 8 + 1,
            "mean_wait_minutes": 30,
            "mean_ride_minutes": 17 + 3,
            "mean_walk_minutes": 3,
            "mean_transfer_minutes": 3 + 5,
            "direct_share": 0,
            "capped_share": 0,
        }
    )


def test_passengers_walk_all_the_way_unless_a_vehicle_is_about_to_come():
    found = figures([trip("AB", 60)], {"AB": 1}, {"AB": 11})
    assert found["mean_walk_minutes"] == pytest.approx(11 * 54 / 60)
    assert found["travel_minutes"] == pytest.approx((11 * 54 + 8 * 6) / 60)


def test_missing_the_last_trip_counts_as_waiting_until_the_cap():
    found = figures([trip("AB", 30)], {"AB": 1})
    assert (found["travel_minutes"], found["capped_share"]) == pytest.approx(((15 + 5 + 120) / 2, 0.5))
    assert (found["mean_ride_minutes"], found["direct_share"]) == pytest.approx((5, 1))


def test_staying_seated_is_no_change():
    found = figures([trip("AB", 60, continues_as="1"), trip("BC", 66)], {"AC": 1})
    assert (found["direct_share"], found["mean_ride_minutes"]) == pytest.approx((1, 11))


def test_rides_that_take_no_time_are_followed():
    assert figures([trip("ABCD", 60, 0)], {"AD": 1}, route__min_transfer_minutes=0)["travel_minutes"] == 30


def test_a_rule_for_a_trip_of_today_does_not_bind_a_planned_trip_with_its_id():
    trips = [trip("AB", 60), trip("BC", 70)]
    ban = [{"from_stop": "B", "to_stop": "B", "from_trip": "0", "possible": False}]
    assert figures(trips, {"AC": 1}, rules=ban)["capped_share"] == 1
    assert figures(trips, {"AC": 1}, rules=ban, timetable__model="pesp")["capped_share"] == 0


def test_batches_and_threads_change_nothing(monkeypatch):
    tables, settings = day(
        [trip(STOPS, 20), trip(STOPS[::-1], 50)], dict.fromkeys(PAIRS, 1), search__threads=2
    )
    whole = best_journeys(tables, settings)
    monkeypatch.setattr(journeys, "LANES", 2)
    assert best_journeys(tables, settings).equals(whole)


@pytest.mark.parametrize(
    ("trips", "demand"), [([], {"AB": 1}), ([trip("AB", 900)], {"AB": 1}), ([trip("AB", 5)], {})]
)
def test_a_window_without_trips_or_passengers_is_scored(trips, demand):
    tables, settings = day(trips, demand)
    scored, found = score_service(tables, settings)
    validate(scored, tables, {})
    assert found.get("travel_minutes") == (120 if demand else None)
    assert found["vehicles"] == (0 if demand else 1)
