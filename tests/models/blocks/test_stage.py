import pytest
from hypothesis import given

from tests.models.blocks.duties import brute_force, day_of, days, tables_of
from transitplan.models.blocks import Fleet, solve
from transitplan.models.blocks.check import check_blocks
from transitplan.models.blocks.spans import trip_spans
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import CheckFailedError, InfeasibleError, InputError
from transitplan.schemas.result import Status
from transitplan.schemas.settings import Settings

TWO_PEAKS = [("1", "C", 400, "D", 430), ("1", "C", 1000, "D", 1030)]


def solved(tables, **fleet):
    return solve(tables, Settings(fleet=fleet), Deadline())


@given(days())
def test_blocks_and_shifts_match_brute_force(day):
    trips, rules, *times = day
    result, (vehicles, minutes) = solve(tables_of(trips, *times), rules, Deadline()), brute_force(*day)
    assert (result.status, result.objective, result.bound) == (Status.OPTIMAL, vehicles, vehicles)
    hours = 3 * result.figures["empty_hours"] + result.figures["standing_hours"]
    assert 60 * hours == pytest.approx(minutes, abs=0.02)
    for shift in result.tables["trip_shifts"].itertuples():
        route, first, start, last, end = trips[number := int(shift.trip_id[1:])]
        trips[number] = (route, first, start + shift.shift_minutes, last, end + shift.shift_minutes)
        assert brute_force(trips, rules, *times)[0] == shift.vehicles


def test_the_smallest_shift_that_saves_a_vehicle_is_named():
    result = solved(day_of([("1", "A", 20, "C", 30), ("1", "C", 31, "A", 41)]))
    (shift,) = result.tables["trip_shifts"].itertuples()
    assert (result.objective, abs(shift.shift_minutes), shift.vehicles) == (2, 2, 1)


def test_a_vehicle_rests_in_the_depot_between_the_peaks():
    assert list(solved(day_of(TWO_PEAKS)).tables["blocks"]["kind"]) == ["trip", "empty", "trip"]
    assert (
        list(solved(day_of(TWO_PEAKS), depot="A").tables["blocks"]["kind"])
        == ["pull_out", "trip", "pull_in"] * 2
    )


def test_a_depot_may_be_given_by_its_position():
    stops = {"stop_id": ["C", "D"], "lat": [43.0, 43.01], "lon": -89.0}
    pull_out = solved(day_of(TWO_PEAKS, stops=stops), depot="42.99, -89.0").tables["blocks"].iloc[0]
    assert pull_out["arrival"] - pull_out["departure"] == pytest.approx(1.112 * 1.3 * 60 / 25, abs=0.01)


def test_trips_that_continue_stay_in_one_block():
    trips = [("1", "A", 0, "C", 10, {"continues_as": "t2"}), ("1", "C", 14, "A", 24), ("2", "C", 30, "D", 40)]
    blocks = solved(day_of(trips), interlining=False).tables["blocks"].set_index("trip_id")["block_id"]
    assert blocks["t0"] == blocks["t2"] != blocks["t1"]


@pytest.mark.parametrize(("depot", "words"), [("a", "Did you mean 'A'"), ("43.0, -89.0", "latitude first")])
def test_an_unknown_depot_is_refused_with_the_remedy(depot, words):
    with pytest.raises(InputError, match=words):
        solved(day_of(TWO_PEAKS), depot=depot)


def test_a_fleet_that_is_too_small_is_refused_with_the_remedy():
    with pytest.raises(InfeasibleError, match=r"need 2 vehicles.*Raise it to 2"):
        solved(day_of([("1", "A", 0, "C", 10), ("1", "A", 5, "C", 15)]), vehicles=1)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda legs: legs[:2], "exactly once"),
        (lambda legs: legs.drop(1), "ends elsewhere"),
        (lambda legs: legs.assign(departure=[400, 431, 1000]), "ends too late"),
        (lambda legs: legs.assign(arrival=[430, 434, 1030]), "too quick"),
        (lambda legs: legs.assign(departure=[401, 433, 1000]), "departure was changed"),
    ],
)
def test_the_check_finds_spoilt_blocks(spoil, words):
    tables = day_of(TWO_PEAKS)
    spans = trip_spans(tables["trips"], tables["trip_stops"], tables)
    with pytest.raises(CheckFailedError, match=words):
        check_blocks(spoil(solved(tables).tables["blocks"]), spans, Fleet(tables, Settings()))
