import pytest

from tests.models.design.cases import links, make_settings, make_tables, solve, stops
from transitplan.models.design import input_faults
from transitplan.schemas.errors import InputError

CANDIDATES = {"stops": stops("ab"), "links": links("ab", build_cost=1)}
LINE = {
    "lines": {"line_id": ["1"], "trips_per_hour": 4},
    "line_stops": {"line_id": "1", "sequence": [1, 2], "stop_id": ["a", "b"]},
}


@pytest.mark.parametrize(
    ("content", "design", "problem"),
    [
        ({}, {"budget": None}, "no budget"),
        ({}, {"objective": "population"}, "no stop has a population"),
        ({}, {"lines": [{"from": ["A"]}]}, "unknown stop 'A'. Did you mean 'a'?"),
        ({}, {"required_stops": ["a"], "forbidden_stops": ["a"]}, "in both"),
        ({"stops": stops("ab") + stops("z", kind="zone")}, {"required_stops": ["z"]}, "the zone 'z'"),
        ({"stops": stops("ab") + stops("z", kind="zone", build_cost=1)}, {}, "a zone cannot be built"),
        ({"links": links("ab", build_cost=1) + links("ab", mode="walk", build_cost=1)}, {}, "a walk link"),
        ({"stops": stops("a", x=0, y=0) + stops("b"), "links": None}, {}, "'b', which has no coordinates"),
        (LINE, {}, "runs on this candidate link"),
        (LINE | {"stops": stops("a") + stops("b", build_cost=1), "links": links("ab")}, {}, "candidate stop"),
    ],
)
def test_each_mistake_is_one_fault(content, design, problem):
    (fault,) = input_faults(make_tables(**CANDIDATES | content), make_settings(**{"budget": 1} | design))
    assert problem in str(fault)


def test_solving_refuses_faulty_input():
    with pytest.raises(InputError, match="no budget"):
        solve(make_tables(**CANDIDATES))


def test_the_least_spacing_cannot_exceed_the_largest():
    with pytest.raises(ValueError, match="min_spacing_km is above"):
        make_settings(min_spacing_km=2, max_spacing_km=1)
