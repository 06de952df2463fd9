import pytest

from tests.formats.export.plans import changed, planned, timetabled
from transitplan.formats.export import lintim, timpasslib
from transitplan.formats.libraries.timpasslib import read_timetable, read_timpasslib
from transitplan.formats.scenario.read import read_scenario
from transitplan.models.route.check import evaluate
from transitplan.schemas.errors import InputError


def test_a_timpasslib_export_scores_the_same_even_with_walks(tmp_path):
    demand, walks = {"yz": 1.25, "AD": 10, "zB": 100}, {"yA": 1, "yB": 9, "BC": 3, "Dz": 2}
    plan = timetabled({"AB": 3, "CD": 4}, demand, minutes=2.5, walks=walks, zones="yz")
    timpasslib.write(plan, tmp_path)
    exported = evaluate(read_timpasslib(tmp_path).tables, read_timetable(tmp_path / "Timetable.csv"))
    assert exported.violations.empty
    assert exported.travel_time == evaluate(plan.tables, plan.tables["timetable"]).travel_time > 0
    assert '5; "y"' in (tmp_path / "Stops.csv").read_text()


def test_a_timpasslib_export_needs_the_route_stage(tmp_path):
    with pytest.raises(InputError, match="transitplan route"):
        timpasslib.write(planned({"AB": 1}), tmp_path)


def lines_of(scenario):
    names = scenario.tables["stops"].set_index("stop_id")["name"]
    stops = scenario.tables["line_stops"].groupby("line_id")["stop_id"].agg(lambda ids: "".join(names[ids]))
    return {stops[line.line_id]: line.trips_per_hour for line in scenario.tables["lines"].itertuples()}


def test_a_lintim_export_reads_back(tmp_path):
    links = {"max_minutes": 3, "headway_minutes": 1.5}
    lintim.write(
        planned({"ABC": 3, "DB": 4}, {"AD": 2.5}, minutes=2.3, links=links, min_transfer_minutes=1), tmp_path
    )
    scenario = read_scenario(tmp_path)
    assert lines_of(scenario) == {"ABC": 3, "BD": 4}
    assert scenario.tables["links"][["minutes", *links]].to_numpy().tolist() == [[2.3, 3, 1.5]] * 3
    assert scenario.tables["demand"].to_numpy()[:, :3].tolist() == [["1", "4", 2.5]]
    assert (scenario.settings.period_minutes, scenario.settings.route.min_transfer_minutes) == (60, 1)


def test_a_one_way_line_makes_the_lintim_network_directed(tmp_path):
    plan = timetabled({"ABC": 3, "DB": 4}, {"DA": 1}, one_way="DB")
    lintim.write(plan, tmp_path)
    assert lines_of(read_scenario(tmp_path)) == {"ABC": 3, "CBA": 3, "DB": 4}
    times = read_timetable(tmp_path / "timetabling/Timetable-periodic.tim")
    assert times.to_numpy().tolist() == plan.tables["timetable"].to_numpy().tolist()


def test_lintim_gets_stops_from_one_and_the_settings_that_have_no_default(tmp_path):
    plan = planned({"9472": 2})
    lintim.write(changed(plan, stops=plan.tables["stops"][::-1]), tmp_path)
    stops = read_scenario(tmp_path).tables["stops"]
    assert stops["stop_id"].tolist() == ["1", "2", "3", "4"]
    config = (tmp_path / "basis/Config.cnf").read_text().splitlines()
    needed = [
        'ean_model_frequency; "FREQUENCY_AS_MULTIPLICITY"',
        "gen_vehicle_speed; 25",
        "ptn_stop_waiting_time; 0",
    ]
    assert set(needed) <= set(config)
