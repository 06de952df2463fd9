import threading

import pytest

from tests.models.design.cases import links, make_settings, make_tables, paths, solve, stops, trips
from transitplan.models import design
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.result import Status
from transitplan.schemas.settings.general import DemandSettings

A_TO_D = [{"from": ["a"], "to": ["d"]}]


def diamond(demand=None, **columns):
    """From a to d by way of b, which has more people, or c."""
    people = {"stop_id": list("abcd"), "population": [1, 5, 2, 1], "build_cost": 1, **columns}
    return make_tables(stops=people, links=links("ab bd ac cd", build_cost=1), demand=demand)


def test_an_existing_network_is_skipped():
    result = solve(make_tables(stops=stops("ab"), links=links("ab")))
    assert (result.status, result.tables) == (Status.SKIPPED, {})
    assert "exists" in result.notes[0]


def test_only_what_was_built_is_handed_on_and_its_ends_are_terminals():
    result = solve(diamond(kind=[None, "turn", "turn", None]), objective="population", budget=5, lines=A_TO_D)
    built_stops, built_links = result.tables["stops"], result.tables["links"]
    assert built_stops.set_index("stop_id")["kind"].to_dict() == {
        "a": "terminal",
        "b": "turn",
        "d": "terminal",
    }
    assert (built_links["from_stop"] + built_links["to_stop"]).tolist() == ["ab", "bd"]
    assert built_stops["build_cost"].isna().all() and built_links["build_cost"].isna().all()
    assert result.figures == {"population": 7, "captured_passengers": 0, "build_cost": 5}


def test_every_row_of_demand_is_captured_or_left_to_the_other_mode():
    demand = [
        *trips("ad", 1, other_mode_minutes=2, start=420, end=480),
        *trips("ad", 2, other_mode_minutes=1.9),
        *trips("bd", 4),
        *trips("bb", 8, other_mode_minutes=0),
        *trips("cc", 16),
        *trips("ac", 0.5),
    ]
    settings = make_settings(budget=5, lines=A_TO_D).model_copy(update={"demand": DemandSettings(scale=10)})
    result = design.solve(diamond(demand), settings, Deadline(600))
    assert result.tables["demand"]["passengers"].tolist() == [1, 4, 8]
    assert result.tables["demand"]["start"].iloc[0] == 420
    assert result.tables["other_mode_demand"]["passengers"].tolist() == [2, 16, 0.5]
    assert result.objective == 50


@pytest.mark.parametrize("rule", [{"required_stops": ["c"]}, {"forbidden_stops": ["b"]}])
def test_stops_can_be_required_or_forbidden(rule):
    assert paths(solve(diamond(), objective="population", budget=5, lines=A_TO_D, **rule)) == ["acd"]


@pytest.mark.parametrize(
    ("rule", "line"), [({}, "abd"), ({"min_spacing_km": 1}, "acd"), ({"max_spacing_km": 3}, "acd")]
)
def test_new_links_keep_the_spacing(rule, line):
    tables = diamond(x=[0, 0.5, 2, 4], y=0)
    assert paths(solve(tables, objective="population", budget=5, lines=A_TO_D, **rule)) == [line]


@pytest.mark.parametrize(("other_mode_minutes", "captured"), [(5, 1), (4.9, 0)])
def test_a_change_between_designed_lines_costs_the_penalty(other_mode_minutes, captured):
    demand = trips("ac", other_mode_minutes=other_mode_minutes)
    tables = make_tables(stops=stops("abcdx"), links=links("ax xb cx xd", build_cost=1), demand=demand)
    result = solve(tables, budget=4, lines=[{"from": ["a"], "to": ["b"]}, {"from": ["c"], "to": ["d"]}])
    assert (result.status, result.objective) == (Status.OPTIMAL, captured)


@pytest.mark.parametrize(("share_links", "lines"), [(True, ["abd", "abd"]), (False, ["abd", "acd"])])
def test_lines_can_be_kept_off_each_others_links(share_links, lines):
    result = solve(diamond(trips("ab")), budget=8, lines=A_TO_D * 2, share_links=share_links)
    assert sorted(paths(result)) == lines


def test_an_extension_runs_through_over_existing_links_for_free():
    tables = make_tables(
        stops=stops("abc") + stops("d", build_cost=2),
        links=links("ab bc") + links("cd", build_cost=3),
        demand=trips("ad", other_mode_minutes=3),
    )
    result = solve(tables, budget=5)
    assert paths(result) in (["abcd"], ["dcba"])
    assert (result.objective, result.figures["build_cost"]) == (1, 5)
    assert set(result.tables["stops"]["kind"]) == {"terminal"}


def test_a_line_does_not_run_on_over_existing_links_for_nothing():
    tables = make_tables(
        stops=stops("abcdef"), links=links("ab bc cd de") + links("ef", build_cost=1), demand=trips("af")
    )
    assert paths(solve(tables, budget=1)) in (["ef"], ["fe"])


def test_passengers_change_between_the_given_lines():
    tables = make_tables(
        stops=stops("abcd"),
        links=links("ab bc") + links("cd", build_cost=1),
        demand=trips("ad", 1, other_mode_minutes=9) + trips("da", 2, other_mode_minutes=8),
        lines={"line_id": ["1", "2"], "trips_per_hour": 4},
        line_stops={"line_id": list("1122"), "sequence": [1, 2, 1, 2], "stop_id": list("abbc")},
    )
    result = solve(tables, budget=1, lines=[{"from": ["c"], "to": ["d"]}])
    assert result.objective == 1
    assert "lines.replan" in result.notes[0]


def test_a_pair_of_one_way_links_is_paid_twice_and_a_single_one_is_reported():
    tables = make_tables(
        stops=stops("abc"), links=links("ab ba bc", one_way=True, build_cost=1), demand=trips("ab ac")
    )
    result = solve(tables, budget=9)
    assert (result.objective, result.figures["build_cost"]) == (1, 2)
    assert "no way back" in result.notes[0]


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"budget": 4}, "The least budget that would do is 5"),
        ({"budget": 99, "required_stops": ["b", "c"]}, r"no budget .* \(b, c\)"),
        ({"budget": 99, "forbidden_stops": ["b", "c"]}, "Line D1 has no usable two-way links from a to d"),
    ],
)
def test_an_impossible_design_names_its_cause(rules, cause):
    with pytest.raises(InfeasibleError, match=cause):
        solve(diamond(), lines=A_TO_D, **rules)


def test_an_interrupt_returns_a_plan_with_a_valid_bound():
    interrupt = threading.Event()
    interrupt.set()
    settings = make_settings(objective="population", budget=5, lines=A_TO_D)
    result = design.solve(diamond(), settings, Deadline(600, interrupt))
    assert result.status == Status.FEASIBLE
    assert 0 < result.objective < result.bound == 9
