from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.day.days import frames, lines_of, timetabled, town, with_today
from transitplan.models import day
from transitplan.models.blocks.spans import trip_spans
from transitplan.models.common.deadline import Deadline
from transitplan.models.day.checking import broken_promises, exceeded, vehicles_for
from transitplan.models.day.joining import Joining
from transitplan.models.day.periods import Outline
from transitplan.models.day.stream import Rhythm, Stream
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.validation.validate import validate
from transitplan.schemas.views.window import Window

PERIODS = ["06:00-09:00", "09:00-12:00"]
PEAK, QUIET = {"red": 6, "blue": 4}, {"red": 3, "blue": 2}


def planned(tables, plans, changes=(), minutes=(0, 7), mode="bus"):
    settings = override(Settings(), {"day.plan": True, "day.periods": PERIODS, **dict(changes)}, "test")
    timetables = {
        name: (timetabled(tables | lines_of(frequencies, mode), lambda _, first=first: first), settings)
        for name, frequencies, first in zip(PERIODS, plans, minutes, strict=True)
    }
    return tables, settings, timetables


def joining(*arguments, **options):
    tables, settings, plans = planned(*arguments, **options)
    return Joining(Outline(tables, settings), tables, settings, plans)


def joined(*arguments):
    return joining(*arguments).periodic_day(Deadline())


def departures(tables, line):
    spans = trip_spans(tables["trips"], tables["trip_stops"], {})
    return spans.loc[(spans["line_id"] == line) & (spans["direction"] == 0), "start"].to_numpy()


@pytest.fixture(scope="module")
def today():
    return with_today(town(), (5, 9, PEAK), (9, 14, QUIET), (23, 25, {"owl": 1}))


@pytest.fixture(scope="module")
def result(today):
    return day.join(*planned(today, [PEAK, QUIET]), Deadline())


@settings(max_examples=100)
@given(
    st.lists(st.tuples(st.sampled_from([1, 2, 3, 4, 7, 8, 12]), st.integers(0, 59)), min_size=2, max_size=2)
)
def test_a_join_has_no_gap_above_the_longer_headway_and_no_bunch(periods):
    rhythms = [
        Rhythm(tuple(np.sort((first + np.arange(n) * 60 / n) % 60)), (0,) * n, 60) for n, first in periods
    ]
    stream = Stream("1", 0, (Window(360, 540), Window(540, 720)), tuple(rhythms), (360, 540, 720), 200, 900)
    headways = [60 / trips for trips, _ in periods]
    gaps = [after - before for before, after in pairwise(stream.times) if 360 <= before < after <= 720]
    assert min(headways) / 2 - 1e-6 <= min(gaps) <= max(gaps) <= max(headways) + 1e-6
    assert stream.times[0] <= 200 < stream.times[1] and stream.times[-2] < 900 <= stream.times[-1]


def test_the_day_keeps_to_todays_means_and_span_and_its_tables_are_valid(today, result):
    figures, red = result.figures, departures(result.tables, "red")
    assert figures["vehicles"] <= figures["today_vehicles"]
    assert 0.97 * figures["today_day_hours"] < figures["day_hours"] <= figures["today_day_hours"]
    assert red[0] <= 5 * 60 and red[-1] >= 13 * 60 + 40
    validate(result.tables, today, {})


def test_a_night_route_that_was_not_replanned_runs_as_today(result):
    assert list(departures(result.tables, "owl")) == [23 * 60, 24 * 60]


def test_the_hours_of_the_day_add_up_to_its_score(result):
    hours = result.tables["day_hours"]
    assert hours["under_way"].sum() == pytest.approx(result.figures["day_hours"], abs=1e-3)
    for prefix in ("", "today_"):
        mean = (hours[f"{prefix}travel_minutes"] * hours["passengers"]).sum() / hours["passengers"].sum()
        assert mean == pytest.approx(result.figures[f"{prefix}travel_minutes"])


def test_todays_own_day_is_scored_alike(today, result):
    settings = override(planned(today, [PEAK, QUIET])[1], {"timetable.model": "today"}, "test")
    assert day.join(today, settings, {}, Deadline()).objective == result.figures["today_travel_minutes"]


def test_a_line_that_rests_still_runs_as_late_as_today(today):
    assert departures(joined(today, [PEAK, {"red": 3}]), "blue")[-1] >= 13 * 60 + 30


@pytest.mark.parametrize("limit", [{"fleet.vehicles": 5}, {"day.hours": 18}, {"fleet.hours": 3.5}])
def test_a_limit_is_kept_by_letting_trips_give_way(limit):
    own = joining(town(), [{"red": 6}, {"red": 6}], limit, (0, 4))
    held = own.periodic_day(Deadline())
    assert vehicles_for(held, own.tables, own.settings) <= limit.get("fleet.vehicles", 6)
    assert not exceeded(held, own.budgets, own.tables)
    free = joined(town(), [{"red": 6}, {"red": 6}], (), (0, 4))
    assert (
        exceeded(free, own.budgets, own.tables) or vehicles_for(free, own.tables, own.settings) > own.vehicles
    )


def test_a_fleet_too_small_for_the_first_trips_is_refused_with_the_remedy():
    with pytest.raises(InfeasibleError, match=r"fleet\.vehicles allows 1\. Raise it"):
        joined(with_today(town(), (6, 12, {"red": 1})), [{"red": 1}] * 2, {"fleet.vehicles": 1}, (0, 0))


def test_passengers_stay_seated_round_a_ring():
    trips = joined(town(), [{"ring": 4}, {"ring": 4}], (), (0, 0))["trips"]
    assert trips["continues_as"].isna().sum() == 3


@pytest.mark.parametrize(
    ("without", "words"),
    [
        (lambda red: red.between(500, 550), "between trips"),
        (lambda red: red < 330, "first trip of route red"),
    ],
)
def test_the_check_finds_broken_promises(today, result, without, words):
    own = joining(today, [PEAK, QUIET])
    spans = trip_spans(result.tables["trips"], result.tables["trip_stops"], {}).query("line_id == 'red'")
    gone = spans.index[without(spans["start"])]
    spoilt = {
        name: rows[~rows["trip_id"].isin(gone)] if "trip_id" in rows else rows
        for name, rows in result.tables.items()
    }
    assert words in broken_promises(spoilt, own.outline, own.cycles, today, own.settings)[0]


@pytest.mark.parametrize(("headway", "is_taken"), [(10, True), (30, False)])
def test_a_short_turn_schedule_is_taken_only_where_it_scores_better(headway, is_taken):
    tables, settings, plans = planned(town(), [{"red": 4}] * 2, {"fleet.vehicles": 9}, (0, 0), "metro")
    runs = [(start, way) for start in range(360, 541, headway) for way in (0, 1)]
    schedule = frames(
        services=[
            {
                "service_id": str(run),
                "line_id": "red",
                "direction": run[1],
                "train_id": "1",
                "from_stop": "A",
                "to_stop": "C",
            }
            for run in runs
        ],
        service_stops=[
            {
                "service_id": str((start, way)),
                "sequence": at,
                "stop_id": stop,
                "arrival": start + 10 * at,
                "departure": start + 10 * at,
            }
            for start, way in runs
            for at, stop in enumerate("CBA" if way else "ABC")
        ],
    )
    window = override(settings, {"short_turn.start": "06:00", "short_turn.end": "09:00"}, "test")
    plans[PERIODS[0]] = plans[PERIODS[0]][0] | schedule, window
    result = day.join(tables, settings, plans, Deadline())
    assert (
        (430 in departures(result.tables, "red"))
        == is_taken
        == ("scheduled" in set(result.tables["day_changes"]["kind"]))
    )
    assert np.diff(departures(result.tables, "red")).max() <= 15
