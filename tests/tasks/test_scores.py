from pathlib import Path

import pytest

import transitplan
from tests.editing import set_cell
from transitplan.schemas.score import Score, frontier, measure_notes

VERSION_1 = Path(__file__).parents[1] / "stored" / "version-1.zip"
QUICK = {"search.time_limit_seconds": 0.5, "search.threads": 1}


def test_strategies_are_never_ranked_on_different_measures():
    scores = {
        "cheap": Score(cost=1, travel_minutes=30, measure="trips"),
        "quick": Score(cost=3, travel_minutes=20, measure="trips"),
        "huge": Score(cost=2, travel_minutes=10, measure="assigned"),
    }
    assert frontier(scores) == ["cheap", "quick"]
    (note,) = measure_notes(scores)
    assert note.startswith("huge: There is no timetable")


def test_a_run_of_the_first_release_has_the_older_measure():
    assert set(transitplan.open_run(VERSION_1).summary()["measure"]) == {"periodic"}


def test_a_timetable_handed_back_unchanged_has_the_same_trips_and_score(tmp_path):
    run = transitplan.run_stage("timetable", "four-lines", out=tmp_path / "run", settings=QUICK)
    transitplan.export("timetable", run, tmp_path / "times.csv")
    back = transitplan.run_stage("timetable", run, out=tmp_path / "back", edited=tmp_path / "times.csv")
    assert back.table("trip_stops").equals(run.table("trip_stops"))
    measures = ["travel_minutes", "vehicles", "cost", "measure"]
    assert back.summary()[measures].to_numpy().tolist() == run.summary()[measures].to_numpy().tolist()


def test_diff_sees_an_edited_capacity(tmp_path):
    run = transitplan.run_stage("lines", "four-lines", out=tmp_path / "run")
    transitplan.export("lines", run, tmp_path / "edit")
    set_cell(tmp_path / "edit" / "lines.csv", 2, "capacity", 40)
    back = transitplan.run_stage("lines", run, out=tmp_path / "back", edited=tmp_path / "edit")
    assert any(change.endswith("capacity 100 -> 40") for change in transitplan.diff(run, back))


def test_todays_bart_scores_as_an_independent_judge_scores_its_feed(shared, tmp_path):
    feed, demand = shared / "data/gtfs/bart-2018.zip", shared / "data/judged/bart/demand.csv"
    when = {"date": "2018-06-06", "start": "07:00", "end": "09:00"}
    transitplan.import_gtfs(feed, tmp_path / "bart", demand=demand, peak_share=0.1, **when)
    run = transitplan.run_stage("timetable", tmp_path / "bart", out=tmp_path / "run", strategy="existing")
    score = run.summary().iloc[0]
    assert (score["travel_minutes"], score["vehicles"]) == (pytest.approx(31.78, rel=0.005), 71)
