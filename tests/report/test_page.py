import json
import re
from dataclasses import replace
from pathlib import Path

import plotly.graph_objects as go
import pytest

import transitplan
from tests.report.plans import comparison, manifest, plan
from transitplan.report import render
from transitplan.schemas.store.stored_run import open_run


def sections(page):
    return set(re.findall(r'<section id="(\w+)"', page))


def figures(page):
    def refuse(constant):
        raise AssertionError(f"a figure holds {constant}")

    content = json.loads(re.search(r"const REPORT = (.*);</script>", page)[1], parse_constant=refuse)
    parts = content["parts"]
    whole = [
        {"data": [parts[trace] for trace in part["data"]]}
        | {"layout": parts[part["layout"]] | {name: parts[axis] for name, axis in part["axes"].items()}}
        for part in parts
        if "axes" in part
    ]
    return [{"layout": content["template"]["layout"]}, *whole]


def test_a_comparison_has_every_section_and_only_valid_figures(four_strategies):
    page = render(four_strategies)
    assert sections(page) - {"schedule"} == {
        *("summary", "map", "gains", "loads", "timetable", "transfers"),
        *("blocks", "ledger", "convergence", "notes", "checks"),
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
        ("short-turn", "metro-6", {"map", "timetable", "schedule"}),
        ("assign", "four-lines", {"map", "loads"}),
    ],
)
def test_a_single_stage_has_the_sections_that_its_tables_allow(stage, example, shown, tmp_path):
    transitplan.run_stage(stage, example, out=tmp_path, settings={"search.time_limit_seconds": 1})
    page = render(open_run(tmp_path).comparison())
    assert sections(page) == {"summary", "ledger", "convergence", "notes", "checks"} | shown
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
    assert sections(page) == {"summary", "map", "ledger", "convergence", "notes", "checks"}


def test_cases_without_a_plan_are_listed_with_their_cause():
    failures = {"budget=1": "The least budget that would do is 40."}
    for plans in ((), (plan(),)):
        assert failures["budget=1"] in render(comparison(*plans, failures=failures))


def test_a_defect_is_not_called_a_case_without_a_plan():
    page = render(comparison(plan(), failures={"retimed": "a defect of transitplan; please report it."}))
    assert "A fault stopped retimed" in page
    assert "No plan was found" not in page


def test_a_warning_is_at_the_top_and_not_among_the_notes():
    stage = manifest("lines", notes=("Warning: a limit was relaxed.", "A plain note."))
    page = render(comparison(replace(plan(manifests=[stage]), warnings=("a limit was relaxed.",))))
    top, notes = (page.partition(start)[2].partition("</ul>")[0] for start in ('"cautions">', 'id="notes"'))
    assert "a limit was relaxed" in top
    assert ("A plain note" in notes, "relaxed" in notes) == (True, False)


def test_an_estimated_demand_is_the_first_caution_and_has_a_section():
    fit = {"stop_id": list("AB"), "kind": "boardings", "counted": [10, 20], "modelled": [11, 19]}
    page = render(comparison(replace(plan(tables={"estimate_fit": fit}), warnings=("Another.",))))
    assert re.search(r'"cautions">\s*<li>The demand is an estimate', page)
    assert "demand" in sections(page)


def test_a_run_of_the_first_release_is_drawn_and_says_that_its_measure_is_older():
    page = render(open_run(Path(__file__).parents[1] / "stored" / "version-1.zip").comparison())
    assert {"map", "loads", "timetable", "transfers", "schedule"} <= sections(page)
    assert "Travel time is the older measure" in page
