from tests.report.plans import assigned, journeys, manifest, plan, scheduled, timetabled, traces
from transitplan.report.diagrams.convergence import convergence_views
from transitplan.report.diagrams.load_profile import load_views
from transitplan.report.diagrams.schedule_diagram import schedule_views
from transitplan.report.diagrams.timetable_diagram import timetable_views
from transitplan.report.diagrams.transfers import transfer_figure, used_transfers
from transitplan.report.maps.gains import gain_views
from transitplan.report.maps.positions import locate
from transitplan.report.subject import Subject
from transitplan.report.summary.frontier import frontier_figure
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.schedule_facts import effect_on_transfers

POSITIONS = locate(plan().tables["stops"], set())


def test_short_and_skipping_patterns_load_every_segment_that_they_pass():
    patterns = assigned(("1", 0, "ABCD", [1, 2, 3]), ("1", 0, "AC", [10]), ("1", 1, "DCA", [20, 30]))
    (line,) = Subject(plan(tables=patterns)).lines
    assert line.passengers.tolist() == [[11, 12, 3], [30, 30, 20]]
    assert line.capacity.tolist() == [[200, 200, 100], [100, 100, 100]]


def test_a_line_may_pass_a_stop_twice():
    (line,) = Subject(plan(tables=assigned(("1", 0, "ABCBA", [1, 2, 3, 4])))).lines
    assert line.passengers.tolist() == [[1, 2, 3, 4], [0, 0, 0, 0]]


def test_the_load_profile_names_the_fullest_segment_in_its_direction():
    subject = Subject(plan(tables=assigned(("1", 0, "ABC", [10, 20]), ("1", 1, "CBA", [90, 5]))))
    view = load_views(subject, POSITIONS)["1"]()
    assert view.caption == "Line 1 is fullest from C to B: 90 passengers an hour in 100 places (90%)."
    assert traces(view.figures["loads"])["Towards A"]["y"] == [-5, -90]


def test_a_trip_that_runs_past_the_period_comes_back_at_its_start():
    diagram = timetable_views(Subject(plan(tables=timetabled())))["1"]().figures["timetable"]
    (trace,) = diagram["data"]
    assert trace["x"] == [-1, 0, 6, None, 55, 59, 60, None]
    assert trace["y"] == [1, 1, 3, None, 0, 1, 1, None]


def test_a_transfer_waits_for_the_time_beyond_the_least_change():
    figure = transfer_figure([("plan", used_transfers(plan(tables=timetabled())))])
    assert {name: bar["x"] for name, bar in traces(figure).items() if any(bar["x"])} == {"2 to 5": [30]}
    assert figure["layout"]["annotations"][0]["text"] == " mean 3.0 min"


def test_the_schedule_shows_short_services_turns_and_skipped_stops():
    view = schedule_views(Subject(plan(tables=scheduled())))["M"]()
    shown = traces(view.figures["schedule"])
    assert shown["Short service"]["y"] == [4, 4, 3, 3, None]
    assert shown["Turn"]["x"] == [426, 426, 430, 430, None]
    assert (shown["Skipped stop"]["x"], shown["Skipped stop"]["y"]) == ([422], [1])
    assert traces(view.figures["queues"])["This schedule"]["y"] == [7]


def test_changed_and_lost_connections_are_both_told():
    place = {"stop_id": "B", "from_line": "1", "from_direction": 0, "to_line": "2", "to_direction": 0}
    minutes = {"passengers": [30, 10, 5], "periodic_minutes": [2, 6, 1], "scheduled_minutes": [4, 8, None]}
    said = effect_on_transfers(plan(tables={"transfer_changes": place | minutes}))
    assert "40 passengers" in said
    assert "5.0 minutes on average instead of 3.0" in said
    assert "no connection in the window for 5 passengers" in said


def test_gains_and_losses_are_counted_in_passengers():
    before = plan("old", journeys(("A", "B", 60, 10), ("B", "C", 30, 10), ("C", "D", 10, 10)))
    after = plan("new", journeys(("C", "D", 10, 10), ("A", "B", 60, 7), ("B", "C", 30, 11), ("A", "D", 4, 9)))
    view = gain_views(Subject(after), [before, after], POSITIONS)["old"]()
    assert "60.0% of passengers gain 3.0 minutes on average, and 30.0% of passengers lose 1.0" in view.caption
    assert "4 passengers whom “old” does not serve" in view.caption
    assert [bar["y"] for bar in view.figures["gains"]["data"]] == [[0, 0, 0, 30], [10], [0, 60, 0, 0]]


def test_the_frontier_joins_the_unbeaten_cases_from_cheap_to_dear():
    points = {"dear": (30, 10), "beaten": (25, 16), "cheap": (20, 15), "twin": (20, 15)}
    cases = tuple(plan(name, cost=cost, travel_minutes=minutes) for name, (cost, minutes) in points.items())
    shown = traces(frontier_figure(Ranking(cases)))
    assert shown["On the frontier"]["text"] == ["cheap and twin", "", "dear"]
    assert shown["Beaten"]["x"] == [25]


def test_a_convergence_curve_runs_on_to_the_final_result():
    search = manifest("lines", "feasible", 80, 70, seconds=4, progress=[(0.1, 100, None), (1, 80, 60)])
    (view,) = convergence_views(plan(manifests=[search])).values()
    curves = traces(view().figures["lines"])
    assert (curves["Best found"]["x"], curves["Best found"]["y"]) == ([0.1, 1, 4], [100, 80, 80])
    assert curves["Bound"]["y"] == [None, 60, 70]
