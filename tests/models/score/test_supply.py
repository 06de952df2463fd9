import pytest

from tests.formats.export.plans import timetabled
from tests.models.score.days import day, trip
from transitplan.models.score import supply_figures
from transitplan.schemas.tables.scenario import POOL, POOL_STOPS
from transitplan.schemas.views.cost import pattern_cost
from transitplan.schemas.views.trips import timetabled_trips


def supply(plan, **tables):
    tables = {**plan.tables, **tables}
    found = supply_figures(tables | timetabled_trips(tables, plan.settings), plan.settings)
    assert found["cost"] == pytest.approx(pattern_cost(tables, plan.settings))
    return found


def test_a_two_way_line_costs_its_one_way_length_for_each_round():
    found = supply(timetabled({"ABC": 4}, minutes=6))
    assert (found["cost"], found["vehicle_km"], found["vehicle_hours"]) == (425 + 4 * 5 * 10, 40, 1.6)


def test_a_one_way_line_costs_no_round_trip():
    assert supply(timetabled({"ABC": 4}, minutes=6, one_way="ABC"))["cost"] == 425 + 4 * 5 * 10 / 2


def test_a_routes_lines_pay_the_fixed_cost_once():
    plan = timetabled({"ABC": 4, "CBA": 4}, minutes=6, one_way="ABC CBA")
    found = supply(plan, patterns=plan.tables["patterns"].assign(route_id="1"))
    assert (found["cost"], found["routes"]) == (425 + 4 * 5 * 10, 1)


def test_a_pool_prices_its_own_courses_and_others_at_its_average():
    pool = POOL.frame([{"line_id": "p", "trip_cost": 8, "fixed_cost": 100}])
    stops = POOL_STOPS.frame({"line_id": "p", "sequence": [1, 2, 3], "stop_id": list("CBA")})
    found = supply(timetabled({"ABC": 4, "AB": 2}, minutes=6), pool=pool, pool_stops=stops)
    assert found["cost"] == pytest.approx(100 + 4 * 8 + 100 + 2 * 4)


def test_a_trip_counts_by_its_share_in_the_window_and_for_one_period():
    found = supply_figures(
        *day([trip("ABC", -20, 20), trip("CB", 30, 40)], {}, score__end="09:00", score__start="07:00")
    )
    assert (found["vehicle_hours"], found["vehicle_km"], found["vehicles"]) == (0.5, 1, 1)
