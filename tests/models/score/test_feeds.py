"""Small invented feeds, from the import to the score."""

from pathlib import Path

import pytest

import transitplan

CASES = Path(__file__).parent / "cases"


def score_of(run):
    return run.summary().iloc[0]


@pytest.fixture
def planned(tmp_path):
    def plan(case, model="today"):
        when = {"date": "2026-03-11", "start": "07:00", "end": "08:00"}
        transitplan.import_gtfs(
            CASES / case / "feed", tmp_path / "s", demand=CASES / case / "demand.csv", **when
        )
        settings = {"search.threads": 1, "search.time_limit_seconds": 30}
        settings |= {"lines.replan": False, "timetable.model": model}
        return transitplan.run_stage("timetable", tmp_path / "s", out=tmp_path / "r", settings=settings)

    return plan


def test_the_directions_of_a_route_share_their_vehicles(planned):
    score = score_of(planned("fleet-doubled"))
    assert (score.lines, score.measure) == (1, "trips")
    assert 5 <= score.vehicles <= 6


def test_no_vehicle_is_kept_that_only_stands(planned):
    assert score_of(planned("fleet-idle", "pesp")).vehicles == 2


def test_passengers_cross_the_street_to_the_opposite_kerb(planned):
    score = score_of(planned("opposite-kerbs"))
    assert (score.ride_minutes - score.walk_minutes, score.direct_share) == pytest.approx((6, 1))


def test_passengers_stay_on_board_through_a_rings_terminal(planned):
    score = score_of(planned("ring-line"))
    assert (score.direct_share, score.transfer_minutes) == (1, 0)


def test_nobody_boards_at_a_stop_that_is_for_setting_down_only(planned):
    run = planned("drop-off-only")
    assert run.stage("timetable")["passengers"]["unreachable"] == 40
    assert run.table("journeys").query("origin == 'C'")["capped_share"].tolist() == [1]


@pytest.mark.parametrize(("model", "minutes"), [("today", 24), ("pesp", 10)])
def test_a_change_takes_the_stations_own_time(planned, model, minutes):
    # Today's connection leaves after 9 minutes, and so is missed.
    score = score_of(planned("station-transfer-time", model))
    assert score.transfer_minutes == pytest.approx(minutes + 5)
