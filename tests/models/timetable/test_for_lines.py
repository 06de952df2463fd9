from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.route.plans import line_plan
from transitplan.models import route, timetable
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.travellers import read_travellers
from transitplan.models.timetable.problem import event_times, read_problem
from transitplan.models.timetable.shifting.board import Board
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.settings.overrides import override


def solve(lines, demand, model="score", changes=None, **options):
    tables, chosen = line_plan(lines, demand, **options)
    wanted = {"timetable.model": model, "timetable.iterations": 40_000, "search.threads": 1}
    chosen = override(chosen, wanted | (changes or {}), "test")
    tables |= route.solve(tables, chosen, Deadline()).tables
    return timetable.solve(tables, chosen, Deadline(120)), tables, chosen


def departures(result, stop, line=None):
    calls = result.tables["trip_stops"].merge(result.tables["trips"]).query("direction == 0")
    calls = calls[(calls["stop_id"] == stop) & (calls["line_id"] == (line or calls["line_id"]))]
    return np.sort(calls["departure"][calls["departure"].between(480, 600)])


def test_lines_that_share_a_corridor_spread_evenly():
    result, *_ = solve({"ABC": 2, "ABD": 2, "ABE": 2}, {"AB": 100})
    assert set(np.diff(departures(result, "A"))) == {10}
    assert result.figures["travel_minutes"] == pytest.approx(5 + 4)
    assert result.objective == pytest.approx(900)


def test_rare_lines_meet_where_passengers_change():
    result, *_ = solve({"AB": 1, "BC": 1}, {"AC": 10, "CA": 10})
    assert result.figures["mean_transfer_minutes"] == pytest.approx(2 + 5)


@settings(max_examples=3)
@given(st.lists(st.integers(1, 40), min_size=4, max_size=4))
def test_no_shifts_give_a_better_score(counts):
    demand = dict(zip(["AB", "AC", "AD", "BD"], counts, strict=True))
    lines, changes = {"ABC": 5, "AB": 5, "BCD": 10}, {"period_minutes": 12, "timetable.iterations": 80_000}
    result, tables, chosen = solve(lines, demand, changes=changes, minutes=3, one_way=" ".join(lines))
    board = Board(read_problem(tables), event_times(tables, result.tables["timetable"]), tables, chosen)
    appraiser = Appraiser(read_travellers(tables, chosen, board.garage.ticks, 10))

    def minutes(shifts):
        moved = [board.shifted(line, [shift]) for line, shift in zip(board.routes, shifts, strict=True)]
        return appraiser.journeys([run for line in moved for run in line.runs]).minutes

    assert minutes((0, 0, 0)) <= min(map(minutes, product([0], range(12), range(6)))) * 1.002


def test_headways_between_lines_are_kept():
    result, *_ = solve({"ABC": 2, "DBC": 2}, {"AC": 50, "DC": 50, "AD": 1}, headway_minutes=14)
    assert np.diff(departures(result, "B")).min() >= 14


@pytest.mark.parametrize("model", ["pesp", "timepass", "score"])
def test_no_vehicle_is_kept_only_to_stand_at_the_ends(model):
    result, *_ = solve({"ABCD": 4}, {"AD": 30, "DA": 30}, model)
    assert result.figures["vehicles"] == 2


@pytest.mark.parametrize("model", ["pesp", "score"])
@pytest.mark.parametrize("limit", ["fleet.vehicles", "lines.max_vehicles", "timetable.fleet"])
def test_a_fleet_limit_holds_under_each_of_its_names(model, limit):
    lines, demand = {"ABCD": 4, "EBFG": 4}, {"AG": 30, "GA": 20, "ED": 10, "DE": 40}
    assert solve(lines, demand, model, {limit: 4})[0].figures["vehicles"] == 4
    with pytest.raises(InfeasibleError, match=f"{limit} is 3, but the lines need 4"):
        solve(lines, demand, model, {limit: 3})


def test_standing_longer_never_passes_a_limit_on_hours():
    lines, demand = {"ABC": 1, "DBE": 1}, {"AE": 50, "DC": 50}
    least = 4 * 8 / 60
    assert solve(lines, demand, "pesp")[0].figures["vehicle_hours"] > least
    assert solve(lines, demand, "pesp", {"fleet.hours": least})[0].figures["vehicle_hours"] == pytest.approx(
        least, abs=1e-5
    )
