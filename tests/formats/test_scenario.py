from pathlib import Path

import pytest

from tests.formats.refusals import faults_of
from transitplan.formats import limits
from transitplan.formats.scenario.read import read_scenario

FOLDER = {
    "stops.csv": "stop_id,kind\n007,Terminal\n2,\n",
    "links.csv": "from_stop,to_stop,minutes\n007,2,3\n",
    "demand.csv": "origin,destination,passengers\n007,2,10\n",
}
NODES = {
    "a_nodes.txt": "id,lat,lon,terminal\n1,23,16,1\n2,19,19,0\n3,18,13,1\n",
    "a_links.txt": "from,to,travel_time\n1,2,8\n2,1,8\n2,3,2\n3,2,4\n",
    "a_demand.txt": "from,to,demand\n1,3,400\n",
}
LINTIM = {
    "Global.cnf": 'ean_change_penalty; 200\ndefault_od_file; "basis/Trips.giv" # moved\n',
    "basis/Config.cnf": 'include; "../Global.cnf"\nperiod_length; 300\n'
    "time_units_per_minute; 10\ngen_conversion_length; 0.001\ngen_conversion_coordinates; 0.5\n"
    "gen_passengers_per_vehicle; 70\nean_change_penalty; 50\ninclude_if_exists; After.cnf\n",
    "basis/Stop.giv": '# id; short; long; x; y\n1; A; "Alpha"; 2; 4\n2; B; ; 4; 4\n3; C; Gamma; 6; 4\n',
    "basis/Edge.giv": "1; 2; 1; 1500; 15; 20\n2; 2; 3; 2.500; 30; 30\n",
    "basis/Trips.giv": "1; 1; 0\n1; 3; 12\n",
    "basis/Headway.giv": "1; 25\n",
    "basis/Load.giv": "1; 12; 1; 20\n2; 12; 1; 20\n",
    "basis/Pool.giv": "7; 2; 2\n7; 1; 1\n",
    "basis/Pool-Cost.giv": "7; 4; 6.400\n",
}


@pytest.fixture
def read(tmp_path):
    def read_files(files, within=""):
        for name, text in files.items():
            if text is not None:
                (tmp_path / "town" / name).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / "town" / name).write_text(text, encoding="utf-8")
        return read_scenario(tmp_path / "town" / within)

    return read_files


def rows(scenario, table, *columns):
    return scenario.tables[table][list(columns)].to_numpy().tolist()


def test_a_folder_is_named_after_itself_and_a_blank_kind_is_a_stop(read):
    scenario = read(FOLDER | {"scenario.yaml": "short_turn:\n  start: 7:00\n"})
    assert (scenario.settings.name, scenario.settings.short_turn.start) == ("town", 420)
    assert rows(scenario, "stops", "stop_id", "kind") == [["007", "terminal"], ["2", "stop"]]
    assert Path(scenario.files["links"]).name == "links.csv"


def test_the_faults_of_all_files_come_at_once(read):
    broken = {
        "demand.csv": None,
        "links.csv": "from_stop,to_stop,minutes\n007,2,x\n",
        "scenario.yaml": "vehical: {}",
    }
    assert [Path(fault.file).name for fault in faults_of(read, FOLDER | broken)] == list(broken)


def test_ids_that_a_spreadsheet_respelt_are_matched_and_noted(read):
    scenario = read(FOLDER | {"demand.csv": "origin,destination,passengers\n7,2.0,10\n"})
    assert rows(scenario, "demand", "origin", "destination") == [["007", "2"]]
    assert "7 to 007" in scenario.notes[0]


def test_an_id_that_could_be_two_stops_is_left_for_validation(read):
    scenario = read(
        FOLDER | {"stops.csv": "stop_id\n007\n07\n2\n", "demand.csv": "origin,destination,passengers\n7,2,1"}
    )
    assert rows(scenario, "demand", "origin") == [["7"]]


def test_file_names_may_have_any_case_and_a_doubled_ending(read):
    assert "stops" in read(FOLDER | {"stops.csv": None, "Stops.csv.CSV": FOLDER["stops.csv"]}).tables


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"stops.txt": "stop_id\n1\n"}, "both give the table stops"),
        ({"lines.csv": "line_id,trips_per_hour\n1,4\n"}, "line_stops is missing"),
        ({"links.csv": None}, "links is missing"),
    ],
)
def test_a_folder_must_give_each_table_once(read, change, cause):
    assert cause in faults_of(read, FOLDER | change)[0].problem


def test_candidate_stops_with_coordinates_need_no_links(read):
    stops = "stop_id,x,y,build_cost\n007,0,0,5\n2,1,1,5\n"
    assert read(FOLDER | {"links.csv": None, "stops.csv": stops}).tables["links"].empty


def test_too_many_stops_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "STOPS", 1)
    assert "2 stops is above the limit" in faults_of(read, FOLDER)[0].problem


def test_node_files_join_symmetric_links_and_take_whole_coordinates_for_a_grid(read):
    scenario = read(NODES)
    links = rows(scenario, "links", "from_stop", "to_stop", "minutes", "one_way")
    assert links == [["1", "2", 8, False], ["2", "3", 2, True], ["3", "2", 4, True]]
    assert rows(scenario, "stops", "x", "y", "kind")[1] == [19, 19, "stop"]
    assert scenario.settings.route.min_transfer_minutes == 0


def test_demand_beyond_an_hour_s_service_is_noted_and_not_changed(read):
    scenario = read(NODES | {"a_demand.txt": "from,to,demand\n1,3,900000\n"})
    assert rows(scenario, "demand", "passengers") == [[900000]]
    assert "demand.scale" in scenario.notes[-1]


@pytest.mark.parametrize("within", ["", "basis"])
def test_lintim_units_become_minutes_and_km(read, within):
    scenario = read(LINTIM, within)
    settings = scenario.settings
    assert (settings.name, settings.period_minutes, settings.vehicle.capacity) == ("town", 30, 70)
    assert (settings.route.transfer_penalty_minutes, settings.lines.extend_pool) == (5, True)
    assert rows(scenario, "links", "minutes", "max_minutes", "km") == [[1.5, 2, 1.5], [3, 3, 0.0025]]
    assert rows(scenario, "stops", "name", "x")[:2] == [["Alpha", 1], ["B", 2]]
    assert rows(scenario, "demand", "passengers") == [[12]]
    assert rows(scenario, "pool", "trip_cost", "fixed_cost") == [[6.4, 0]]
    assert rows(scenario, "pool_stops", "stop_id") == [["1"], ["2"], ["3"]]
    assert scenario.tables["links"]["headway_minutes"].isna().all()


def test_lintim_headways_apply_where_the_config_asks_for_them(read):
    scenario = read(LINTIM | {"basis/After.cnf": 'ean_construction_target_model_headway; "SIMPLE"'})
    assert rows(scenario, "links", "headway_minutes")[0] == [2.5]


def test_a_line_concept_gives_the_lines_that_run(read):
    scenario = read(LINTIM | {"line-planning/Line-Concept.lin": "7; 1; 1; 2\n7; 2; 2; 2\n8; 1; 1; 0\n"})
    assert rows(scenario, "lines", "line_id", "trips_per_hour") == [["7", 4]]


def test_parallel_edges_add_their_loads(read):
    added = {"basis/Edge.giv": "3; 1; 2; 9; 40; 40\n", "basis/Load.giv": "3; 5; 2; 10\n"}
    scenario = read(LINTIM | {name: LINTIM[name] + row for name, row in added.items()})
    assert rows(scenario, "given_loads", "passengers", "min_trips", "max_trips") == [[17, 3, 30], [12, 1, 20]]


def test_lintim_files_may_have_any_case_and_scenario_yaml_overrides_the_config(read):
    renamed = {"basis/Pool.giv": None, "basis/POOL.GIV": LINTIM["basis/Pool.giv"]}
    scenario = read(LINTIM | renamed | {"scenario.yaml": "vehicle: {capacity: 9}"})
    assert "pool" in scenario.tables
    assert (scenario.settings.vehicle.capacity, scenario.settings.period_minutes) == (9, 30)


@pytest.mark.parametrize(
    ("change", "file", "row"),
    [
        ({"basis/After.cnf": 'include; "Config.cnf"'}, "After.cnf", 1),
        ({"basis/After.cnf": "\ntime_units_per_minute; 0"}, "After.cnf", 2),
        ({"basis/After.cnf": "ptn_is_undirected; false"}, "Pool.giv", 1),
        ({"basis/Pool.giv": "# lines\n7; 1; 9\n"}, "Pool.giv", 2),
        ({"basis/Edge.giv": "1; 2; 1; 1500; 15\n"}, "Edge.giv", 1),
    ],
)
def test_a_lintim_fault_names_its_file_and_row(read, change, file, row):
    (fault,) = faults_of(read, LINTIM | change)
    assert (Path(fault.file).name, fault.row) == (file, row)


@pytest.mark.parametrize(
    ("folder", "stops", "links", "one_way", "passengers"),
    [
        ("lintim/athens", 51, 52, 0, 63323),
        ("lintim/goevb", 257, 548, 548, 406146),
        ("lintim/sioux_falls", 24, 38, 0, 4114.57),
        ("tndp/mandl1", 15, 21, 0, 15570),
    ],
)
def test_published_instances_read_whole(shared, folder, stops, links, one_way, passengers):
    tables = read_scenario(shared / "data" / folder).tables
    assert (len(tables["stops"]), len(tables["links"]), tables["links"]["one_way"].sum()) == (
        stops,
        links,
        one_way,
    )
    assert tables["demand"]["passengers"].sum() == pytest.approx(passengers)
