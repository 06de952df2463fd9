import json
import re
from dataclasses import replace

import plotly.graph_objects as go
import pytest

import transitplan
from tests.report.plans import comparison, plan
from transitplan.report import render
from transitplan.schemas.store.stored_run import open_run


def sections(page):
    return set(re.findall(r'<section id="(\w+)"', page))


def figures(page):
    def refuse(constant):
        raise AssertionError(f"a figure holds {constant}")

    content = json.loads(re.search(r"const REPORT = (.*);</script>", page)[1], parse_constant=refuse)
    return [{"layout": content["template"]["layout"]}, *content["figures"]]


def test_a_comparison_has_every_section_and_only_valid_figures(four_strategies):
    page = render(four_strategies)
    assert sections(page) == {
        *("summary", "map", "gains", "loads", "timetable", "transfers"),
        *("schedule", "ledger", "convergence", "checks"),
    }
    for figure in figures(page):
        go.Figure(figure.get("data"), figure.get("layout"))


def test_a_sweep_lists_every_case_and_details_the_frontier(four_strategies):
    own = four_strategies.plans[0]
    scores = (
        own.score.model_copy(update={"cost": 100 - k, "travel_minutes": 10 + k % 25}) for k in range(50)
    )
    cases = [replace(own, name=f"seed={k}", varied={"seed": k}, score=s) for k, s in enumerate(scores)]
    page = render(comparison(*cases))
    assert all(f'<th scope="row">{case.name}\n' in page for case in cases)
    assert "12 of the 50 plans are shown in detail" in page
    assert "<option selected>seed=25</option>" in page
    assert len(page.encode()) < 10e6


@pytest.mark.parametrize(
    ("stage", "example", "shown"),
    [
        ("design", "seville-6", {"map"}),
        ("lines", "corridor-5", {"map"}),
        ("short-turn", "metro-6", {"map", "schedule"}),
        ("assign", "four-lines", {"map", "loads"}),
    ],
)
def test_a_single_stage_has_the_sections_that_its_tables_allow(stage, example, shown, tmp_path):
    transitplan.run_stage(stage, example, out=tmp_path, settings={"search.time_limit_seconds": 1})
    page = render(open_run(tmp_path).comparison())
    assert sections(page) == {"summary", "ledger", "convergence", "checks"} | shown
    assert figures(page)[1]["data"]


def test_a_timetable_without_links_gets_a_map_from_its_trips(shared, tmp_path):
    instance = shared / "data" / "timpasslib" / "toy_2"
    transitplan.run_stage("timetable", instance, out=tmp_path, settings={"search.time_limit_seconds": 1})
    page = render(open_run(tmp_path).comparison())
    assert {"map", "loads", "timetable"} <= sections(page)
    assert "Schematic" in page


def test_tables_without_rows_leave_their_sections_out(four_strategies):
    own = four_strategies.plans[0]
    kept = {"stops", "links", "clock"}
    empty = replace(
        own, tables={name: rows if name in kept else rows[:0] for name, rows in own.tables.items()}
    )
    page = render(comparison(empty, replace(empty, name="twin")))
    assert sections(page) == {"summary", "map", "ledger", "convergence", "checks"}


def test_cases_without_a_plan_are_listed_with_their_cause():
    failures = {"budget=1": "The least budget that would do is 40."}
    for plans in ((), (plan(),)):
        assert failures["budget=1"] in render(comparison(*plans, failures=failures))
