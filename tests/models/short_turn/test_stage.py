import threading
from pathlib import Path

import pandas as pd
import pytest

from tests.models.short_turn.cases import changed, lone_line
from transitplan import data
from transitplan.formats.scenario.read import read_scenario
from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn import on_line, score, solve
from transitplan.schemas.errors import CheckFailedError, InfeasibleError, InputError
from transitplan.schemas.tables import TABLES

pytestmark = pytest.mark.usefixtures("impatient")
BUSY_MIDDLE = "AbCDeF", {"CD": 300, "DC": 300, "AF": 20, "FA": 20}


def interrupted():
    event = threading.Event()
    event.set()
    return Deadline(interrupt=event)


def test_metro_6_waits_three_percent_less_than_under_even_headways():
    scenario = read_scenario(Path(data.__file__).parent / "metro-6")
    settings = changed(scenario.settings, {"short_turn.step_seconds": 60, "search.threads": 1})
    figures = solve(scenario.tables, settings, Deadline()).figures
    assert figures["waiting_minutes"] < 0.97 * figures["baseline"]
    assert figures["baseline"] == pytest.approx(14_144)
    assert figures["trains"] <= 8


def test_a_busy_middle_gets_short_turns_and_its_schedule_scores_the_same_in_whole_seconds():
    tables, settings = lone_line(*BUSY_MIDDLE, capacity=400, window=10, fleet=3)
    result = solve(tables, settings, Deadline())
    assert result.figures["short_services"] > 0
    assert result.objective < 0.9 * result.figures["baseline"]
    calls = result.tables["service_stops"]
    rounded = calls.assign(
        **{column: (calls[column] * 60).round() / 60 for column in ("arrival", "departure")}
    )
    assert score({**tables, "service_stops": rounded}, settings).objective == pytest.approx(
        result.objective, 1e-3
    )


def test_short_turning_and_skipping_can_be_switched_off():
    rules = {"fleet": 3, "short_turning": False, "stop_skipping": False}
    figures = solve(*lone_line(*BUSY_MIDDLE, window=10, **rules), Deadline()).figures
    assert figures["short_services"] == figures["skipped_stops"] == 0


def test_an_interrupt_gives_the_baseline():
    result = solve(*lone_line(*BUSY_MIDDLE, fleet=3), interrupted())
    assert result.objective == result.figures["baseline"]
    pd.testing.assert_frame_equal(result.tables["service_stops"], result.tables["baseline_service_stops"])


def test_demand_without_times_goes_on_through_the_window():
    tables, settings = lone_line("AB", {"AB": 90})
    tables["demand"] = TABLES["demand"].frame(tables["demand"].drop(columns=["start", "end"]))
    assert solve(tables, settings, interrupted()).figures["passengers"] == pytest.approx(30)


def test_a_line_without_passengers_still_keeps_its_headway():
    result = solve(*lone_line("AB", {"AB": 0}), Deadline())
    assert result.objective == 0 < result.figures["services"]


def test_a_bound_above_the_waiting_is_a_defect(monkeypatch):
    monkeypatch.setattr(on_line, "solve_exactly", lambda _, start, *__: (start.schedule, 2 * start.objective))
    with pytest.raises(CheckFailedError, match="bound"):
        solve(*lone_line("AB", {"AB": 10}, window=5, model="exact"), interrupted())


def test_the_plans_fleet_limit_holds_for_a_line_on_its_own():
    tables, settings = lone_line(*BUSY_MIDDLE, fleet=6)
    assert solve(tables, changed(settings, {"fleet.vehicles": 3}), interrupted()).figures["trains"] == 3


def test_too_small_a_fleet_is_told_what_would_do():
    with pytest.raises(InfeasibleError, match="every 15 minutes needs a fleet of 3, and it has 2"):
        solve(*lone_line(*BUSY_MIDDLE, fleet=2), Deadline())


@pytest.mark.parametrize(("link", "flaw"), [("bD", "branch at stop b"), ("DA", "form a ring")])
def test_a_line_must_be_a_simple_path(link, flaw):
    tables, settings = lone_line("AbCD", {"AD": 10})
    extra = TABLES["links"].frame([{"from_stop": link[0], "to_stop": link[1], "minutes": 2}])
    with pytest.raises(InputError, match=f"{flaw}.*transitplan run"):
        solve({**tables, "links": pd.concat([tables["links"], extra])}, settings, Deadline())


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"fleet": None}, "Set short_turn.fleet"),
        ({"model": "exact", "minutes": 1.234}, "whole steps"),
        ({"model": "exact", "step_seconds": 1}, "variables"),
        ({"end": "06:00"}, "must end after it starts"),
    ],
)
def test_settings_that_cannot_work_are_explained(rules, words):
    with pytest.raises(InputError, match=words):
        solve(*lone_line("AbCD", {"AD": 10}, **rules), Deadline())


def test_bengaluru_has_a_baseline_that_uses_its_fleet_and_serves_everybody(shared):
    scenario = read_scenario(shared / "data/scenarios/bengaluru-purple")
    figures = solve(scenario.tables, scenario.settings, Deadline(0)).figures
    assert (figures["baseline_trains"], figures["baseline_unserved_passengers"]) == (33, 0)
    assert figures["baseline"] < 525_000
