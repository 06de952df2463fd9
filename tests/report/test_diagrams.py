from tests.report.plans import (
    assigned,
    blocked,
    journeys,
    manifest,
    plan,
    scheduled,
    timetabled,
    traces,
    trips,
)
from transitplan.report.diagrams.block_chart import block_views
from transitplan.report.diagrams.convergence import convergence_views
from transitplan.report.diagrams.day_by_hour import day_views
from transitplan.report.diagrams.load_profile import load_views
from transitplan.report.diagrams.schedule_diagram import schedule_views
from transitplan.report.diagrams.timetable_diagram import timetable_views
from transitplan.report.diagrams.transfers import transfer_figure, used_transfers
from transitplan.report.maps.gains import gain_views
from transitplan.report.maps.positions import locate
from transitplan.report.subject import Subject
from transitplan.report.summary.frontier import frontier_figure
from transitplan.report.summary.measures import COST, VEHICLES
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.schedule_facts import effect_on_transfers

POSITIONS = locate(plan().tables["stops"], set())
NO_OUTLINE = {"x": []}


def test_short_and_skipping_patterns_load_every_segment_that_they_pass():
    patterns = assigned(("1", 0, "ABCD", [1, 2, 3]), ("1", 0, "AC", [10]), ("1", 1, "DCA", [20, 30]))
    (line,) = Subject(plan(tables=patterns)).routes[0].courses
    assert line.passengers.tolist() == [[11, 12, 3], [30, 30, 20]]
    assert line.capacity.tolist() == [[200, 200, 100], [100, 100, 100]]


def test_a_line_may_pass_a_stop_twice():
    (line,) = Subject(plan(tables=assigned(("1", 0, "ABCBA", [1, 2, 3, 4])))).routes[0].courses
    assert line.passengers.tolist() == [[1, 2, 3, 4], [0, 0, 0, 0]]


def test_the_load_profile_names_the_fullest_segment_in_its_direction():
    subject = Subject(plan(tables=assigned(("1", 0, "ABC", [10, 20]), ("1", 1, "CBA", [90, 5]))))
    view = load_views(subject, POSITIONS, NO_OUTLINE)["1"]()
    assert view.caption == "Route 1 is fullest from C to B: 90 passengers an hour in 100 places (90%)."
    assert traces(view.figures["loads"])["Towards A"]["y"] == [-5, -90]


def test_a_route_has_one_view_with_a_profile_for_each_way_that_uses_other_stops():
    ways = assigned(
        ("out", 0, "ABD", [5, 9]), ("back", 0, "DCA", [1, 2]), ("short", 0, "AB", [7]), route_id="7"
    )
    routes = {"routes": [{"route_id": "7", "short_name": "Red", "color": "CC0000"}]}
    (view,) = (
        build() for build in load_views(Subject(plan(tables=ways | routes)), POSITIONS, NO_OUTLINE).values()
    )
    out, back = (view.figures[place]["data"][0] for place in ("loads", "loads-2"))
    assert (out["y"], back["y"], out["marker"]["color"]) == ([12, 9], [1, 2], "#cc0000")
    assert view.caption.startswith("Route Red is fullest from B to D: 9 passengers an hour in 100 places")


def test_the_timetable_shows_the_trips_under_way_in_the_window_without_an_event_network():
    day = trips(("out", "ABCD", 300), ("out", "ABCD", 417), ("back", "DCBA", 430), ("out", "AB", 440))
    view = timetable_views(Subject(plan(tables=day)))["R"]()
    out, back = (traces(view.figures["timetable"])[f"Towards {end}"] for end in "DA")
    assert (out["x"], out["y"]) == ([419, 421, 423, None, 440, 442, None], [1, 3, 4, None, 0, 1, None])
    assert back["y"] == [4, 3, 1, 0, None]
    assert view.caption.startswith("Route R starts 2 trips from 07:00 to 08:00")


def test_a_way_back_on_other_stops_has_its_own_time_distance_diagram():
    view = timetable_views(Subject(plan(tables=trips(("out", "ABD", 420), ("back", "DCA", 430)))))["R"]()
    stops = [list(figure["layout"]["yaxis"]["labelalias"].values()) for figure in view.figures.values()]
    assert stops == [list("ABD"), list("DCA")]


def test_a_block_is_a_row_of_trips_and_empty_runs():
    tables, stage = blocked()
    view = block_views(Subject(plan(tables=tables, manifests=[stage])))["1 to 2"]()
    shown = traces(view.figures["blocks"])
    assert shown["R"]["x"] == [420, 426, None, 440, 446, None, 425, 431, None]
    assert (shown["R"]["y"][::3], shown["Running empty"]["x"]) == ([1, 1, 2], [429, 434, None])
    assert view.caption.startswith("The day's 3 trips need 2 vehicles.")
    assert "repeats all day" in view.caption


def test_the_day_is_drawn_beside_today_and_its_worst_hour_is_named():
    hours = {"start": [360, 420, 480], "passengers": 9, "under_way": 1, "vehicles": [2, 5, 3]}
    hours |= {"today_vehicles": 4, "travel_minutes": [22, 15, None], "today_travel_minutes": [20, 18, None]}
    (view,) = (build() for build in day_views(plan(tables={"day_hours": hours})).values())
    vehicles, minutes = (traces(figure) for figure in view.figures.values())
    assert (vehicles["This plan"]["y"], vehicles["Today"]["y"]) == ([2, 5, 3, 3], [4] * 4)
    assert minutes["This plan"]["x"] == [360, 420, 480]
    assert "shorter than today in 1 of 2 hours" in view.caption
    assert "by 2.0 minutes in the hour from 06:00" in view.caption


def test_a_librarys_trip_that_runs_past_the_period_comes_back_at_its_start():
    diagram = timetable_views(Subject(plan(tables=timetabled())))["1"]().figures["timetable"]
    (trace,) = diagram["data"]
    assert trace["x"] == [-1, 0, 6, None, 55, 59, 60, None]
    assert trace["y"] == [1, 1, 3, None, 0, 1, 1, None]


def test_transfers_are_timed_as_they_were_scored_without_the_penalty():
    pairs = journeys(("A", "D", 30, 10), ("A", "B", 50, 2))["journeys"]
    figure = transfer_figure(
        [plan(tables={"journeys": pairs | {"mean_transfers": [2, 0], "transfer_minutes": [18, 0]}})]
    )
    assert {name: bar["x"] for name, bar in traces(figure).items() if any(bar["x"])} == {"3 to 5": [60]}
    assert figure["layout"]["annotations"][0]["text"] == " mean 4.0 min"


def test_a_timetabled_transfer_runs_from_its_arrival_to_its_departure():
    (change,) = used_transfers(plan(tables=timetabled())).itertuples()
    assert (change.stop_id, change.from_line, change.to_line, change.minutes) == ("B", "1", "2", 5)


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
    view = gain_views(Subject(after), [before, after], POSITIONS, NO_OUTLINE)["old"]()
    assert "60.0% of passengers gain 3.0 minutes on average, and 30.0% of passengers lose 1.0" in view.caption
    assert "4 passengers whom “old” does not serve" in view.caption
    assert [bar["y"] for bar in view.figures["gains"]["data"]] == [[0, 0, 0, 30], [10], [0, 60, 0, 0]]


def test_those_who_lose_are_mapped_even_where_others_at_their_stop_gain_more():
    before = plan("old", journeys(("A", "B", 60, 10), ("A", "C", 5, 10)))
    after = plan("new", journeys(("A", "B", 60, 5), ("A", "C", 5, 14)))
    figures = gain_views(Subject(after), [before], POSITIONS, NO_OUTLINE)["old"]().figures
    losers = traces(figures["origins"])["Passengers who lose"]
    assert (losers["text"], losers["customdata"]) == (["A"], [(5, 4)])
    assert figures["losers"]["data"][0]["text"] == ["5 lose 4.0 min"]


def test_journeys_that_were_measured_differently_are_not_subtracted():
    old, new = (plan(kind, journeys(("A", "B", 6, 10)), measure=kind) for kind in ("periodic", "trips"))
    assert gain_views(Subject(new), [old], POSITIONS, NO_OUTLINE) == {}


def test_today_is_a_point_of_its_own_beside_the_fleets_frontier():
    points = {"existing": (9, 20), "small": (8, 21), "large": (12, 17), "idle": (13, 18)}
    cases = tuple(plan(name, vehicles=fleet, travel_minutes=time) for name, (fleet, time) in points.items())
    shown = traces(frontier_figure(Ranking(cases), VEHICLES))
    assert [shown[name]["x"] for name in ("Today", "On the frontier", "Beaten")] == [[9], [8, 12], [13]]


def test_the_frontier_joins_the_unbeaten_cases_from_cheap_to_dear():
    points = {"dear": (30, 10), "beaten": (25, 16), "cheap": (20, 15), "twin": (20, 15)}
    cases = tuple(plan(name, cost=cost, travel_minutes=minutes) for name, (cost, minutes) in points.items())
    shown = traces(frontier_figure(Ranking(cases), COST))
    assert shown["On the frontier"]["text"] == ["cheap and twin", "", "dear"]
    assert shown["Beaten"]["x"] == [25]


def test_a_convergence_curve_runs_on_to_the_final_result():
    search = manifest("lines", "feasible", 80, 70, seconds=4, progress=[(0.1, 100, None), (1, 80, 60)])
    (view,) = convergence_views(plan(manifests=[search])).values()
    curves = traces(view().figures["lines"])
    assert (curves["Best found"]["x"], curves["Best found"]["y"]) == ([0.1, 1, 4], [100, 80, 80])
    assert curves["Bound"]["y"] == [None, 60, 70]
