import networkx as nx
import pytest

from tests.models.lines.cases import courses_of, designed, given, plan, pool, problem_of, scenario

GRID = "ABCD EFGH IJKL AEI BFJ CGK DHL"


def test_a_corridor_gets_every_line_from_a_terminal_to_a_terminal_or_turn():
    kinds = {"A": "terminal", "C": "turn", "D": "turn", "E": "terminal"}
    problem = problem_of(scenario("ABCDE", {"AE": 1}, kinds=kinds))
    assert courses_of(problem) == {"ABC", "ABCD", "ABCDE", "CDE", "DE"}


def test_a_corridor_with_too_many_ends_is_thinned_out_and_says_so():
    tables = scenario("ABCDEFGHIJ", {"AJ": 1})
    assert len(problem_of(tables, pool_size=10).pool) == 10
    assert "generated pool of 10 lines" in plan(tables, pool_size=10).notes[0]


def test_generated_lines_respect_terminals_and_limits_and_have_no_loops():
    tables = scenario(GRID, {"AL": 1}, kinds=dict.fromkeys("ADIL", "terminal"))
    courses = courses_of(problem_of(tables, min_line_km=3, max_line_km=5, max_line_detour=1.7))
    graph = nx.from_pandas_edgelist(tables["links"], "from_stop", "to_stop")
    assert "ABFGHD" in courses
    for course in courses:
        km = len(course) - 1
        assert {course[0], course[-1]} <= set("ADIL") and len(set(course)) == len(course)
        assert 3 <= km <= min(5, 1.7 * nx.shortest_path_length(graph, course[0], course[-1]))


def test_even_the_smallest_pool_covers_every_link():
    assert problem_of(scenario(GRID, {"AL": 1}), pool_size=1).servable.all()


def test_heavy_demand_gets_a_larger_pool():
    light, heavy = (problem_of(scenario(GRID, {"AL": count}), pool_size=1) for count in (1, 10_000))
    assert len(heavy.pool) > len(light.pool)


@pytest.mark.parametrize(("through_running", "switches"), [(False, False), (True, True)])
def test_trains_stay_on_their_designed_line_unless_they_may_run_through(through_running, switches):
    tables = scenario("AXBC DXE", {"AE": 1}, kinds={"B": "turn"}) | designed({"D1": "AXBC", "D2": "DXE"})
    courses = courses_of(problem_of(tables, through_running=through_running))
    assert courses >= {"AXBC", "AXB", "BC", "DXE"}
    assert ("AXE" in courses) == switches


def test_existing_links_beside_a_designed_line_get_lines_of_their_own():
    tables = scenario("AXB XC", {"AC": 1}, kinds={"C": "terminal"}) | designed({"D1": "AXB"})
    assert courses_of(problem_of(tables)) == {"AXB", "CX"}


def test_only_the_routing_models_extend_a_pool_and_at_its_costs():
    tables = scenario("AXB XC", {"AC": 1}) | pool({"1": "AXB", "2": "XC"}, trip_cost=[4, 2], fixed_cost=0)
    assert courses_of(problem_of(tables, extend_pool=True)) == {"AXB", "XC"}
    assert courses_of(problem_of(tables, model="direct")) == {"AXB", "XC"}
    assert plan(tables, model="direct", extend_pool=True).objective == 4


def test_a_new_line_takes_the_minutes_of_a_given_one_where_there_is_no_link():
    tables = scenario("AB", {"BC": 1}) | given({"old": "ABC"})
    tables["line_stops"]["minutes"] = [None, None, 7.0]
    assert plan(tables, replan=True, cover_km=None).tables["pattern_stops"]["run_minutes"].tolist() == [
        0,
        7,
        0,
        7,
    ]


def test_a_new_line_gets_the_vehicle_that_runs_there_today_and_an_unused_id():
    tables = scenario("AXB XC", {"AC": 700}) | given({"L1": "AXB"}, capacity=800, mode="metro")
    (line,) = plan(tables, replan=True, cover_km=None).tables["lines"].itertuples()
    assert (line.line_id, line.trips_per_hour, line.capacity, line.mode) == ("L2", 1, 800, "metro")
